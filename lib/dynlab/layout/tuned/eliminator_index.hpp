// RandR1Match's edges by key, without a search tree. A vertex's edges lie unsorted in an array, and each
// knows its position at the other end, so a new key is two stores. A deletion leaves a hole for the next
// insertion, so that no other edge moves. A long array gets an implicit tree of upper bounds on its keys,
// with which a tail of k edges still costs O(k log degree) amortized.
#pragma once

#include <cstdint>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include <dynlab/detail/rank.hpp>
#include <dynlab/detail/swap_if.hpp>
#include <dynlab/layout/tuned/list_store.hpp>

namespace dynlab::detail::tuned {

class EliminatorIndex {
 public:
  explicit EliminatorIndex(Vertex vertices) : vertices_(vertices), store_(vertices), bounds_(1) {}

  void insert(Vertex u, Vertex v, Rank rank, Draw key) {
    const std::uint32_t at_u = take_place(vertices_[u], v);
    const std::uint32_t at_v = take_place(vertices_[v], u);
    vertices_[u].entries()[at_u] = {key, draw_of(rank), at_v};
    vertices_[v].entries()[at_v] = {key, draw_of(rank), at_u};
    raise_bounds(vertices_[u], at_u, key);
    raise_bounds(vertices_[v], at_v, key);
  }

  void erase(Vertex u, Vertex v) {
    shorter_first(u, v);
    const std::uint32_t at_u = store_.find(vertices_[u].neighbors, v);
    const std::uint32_t at_v = vertices_[u].entries()[at_u].twin;
    prefetch_place(vertices_[v], at_v);
    vacate(vertices_[u], at_u);
    vacate(vertices_[v], at_v);
  }

  /// Calls `visit(rank, key)` for v's edges whose key is at least `from`.
  template <class Visit>
  void tail(Vertex v, Draw from, Visit visit) {
    const Vertex* const neighbors = vertices_[v].neighbors.data;
    const Entry* const entries = vertices_[v].entries();
    for (const std::uint32_t i : positions_from(vertices_[v], from)) {
      visit(make_rank(entries[i].draw, v, neighbors[i]), entries[i].key);
    }
  }

  /// Gives each of those edges the key `key_for(neighbor)`, at both ends. Returns how many changed.
  template <class KeyFor>
  std::size_t rekey_tail(Vertex v, Draw from, KeyFor key_for) {
    const Vertex* const neighbors = vertices_[v].neighbors.data;
    Entry* const entries = vertices_[v].entries();
    const auto positions = positions_from(vertices_[v], from);
    std::size_t changed = 0;
    for (const std::uint32_t i : positions) {
      const Draw key = key_for(neighbors[i]);
      positions[changed] = i;
      changed += std::exchange(entries[i].key, key) != key ? 1 : 0;
    }
    copy_keys_to_twins(vertices_[v], positions.first(changed));
    return changed;
  }

  [[gnu::always_inline]] void prefetch(Stage stage, Update update) const {
    if (stage == Stage::first) return prefetch_ends(stage, update, vertices_);
    if (!update.is_insert()) return prefetch_erasure(stage, update.u(), update.v());
    if (stage != Stage::second) return;
    for (const Vertex v : {update.u(), update.v()}) prefetch_place(vertices_[v], vertices_[v].next_place);
  }

  /// Just before a tail of v is taken.
  void prefetch(Stage, Vertex v) const;

  void name_parts(const auto& parts) const {
    parts.add(vertices_, {"headers", ""});
    parts.add(store_);
    parts.add(bounds_, {"key bounds"});
    parts.add(unused_bounds_, {"key bounds"});
    parts.add(positions_, {"scratch"});
  }

 private:
  static constexpr Draw kHole = ~Draw{0};  // as a key; those of edges have 31 bits

  struct Entry {
    Draw key;
    Draw draw;
    std::uint32_t twin;  // the edge's position at its other end or, in a hole, the next place to fill
  };

  struct alignas(32) Edges {
    List neighbors;  // the entries follow in the same block
    std::uint32_t places = 0;
    std::uint32_t next_place = 0;  // the latest hole, or else the end
    std::uint32_t degree = 0;
    std::uint32_t bounds = 0;  // the number of its tree, or 0

    Entry* entries() const { return reinterpret_cast<Entry*>(neighbors.data + places); }
  };

  void shorter_first(Vertex& u, Vertex& v) const {
    std::tie(u, v) = swap_if(vertices_[u].neighbors.size > vertices_[v].neighbors.size, u, v);
  }

  std::uint32_t take_place(Edges& edges, Vertex neighbor) {
    if (edges.degree == edges.places) [[unlikely]] {
      refit(edges, edges.degree + 1);
    }
    const std::uint32_t place = edges.next_place;
    const bool at_end = place == edges.neighbors.size;
    edges.next_place = at_end ? place + 1 : edges.entries()[place].twin;
    edges.neighbors.size += at_end ? 1 : 0;
    store_.fill(edges.neighbors, place, neighbor);
    ++edges.degree;
    return place;
  }

  void vacate(Edges& edges, std::uint32_t place) {
    edges.neighbors.data[place] = kNoVertex;
    edges.entries()[place] = {kHole, 0, std::exchange(edges.next_place, place)};
    if (6 * (std::size_t{--edges.degree} + 2) < edges.places) [[unlikely]] {
      refit(edges, 2 * edges.degree);
    }
  }

  // Bounds only rise here. One that is too high is corrected by the search that it misleads.
  void raise_bounds(const Edges& edges, std::uint32_t position, Draw key) {
    if (edges.bounds == 0) return;
    std::vector<Draw>& tree = bounds_[edges.bounds];
    for (auto node = tree.size() / 2 + position / kLeafSize; node != 0 && tree[node] < key; node /= 2) {
      tree[node] = key;
    }
  }

  [[gnu::always_inline]] static void prefetch_place(const Edges& edges, std::size_t place) {
    prefetch_offset(edges.neighbors.data, place * sizeof(Vertex));
    prefetch_offset(edges.entries(), place * sizeof(Entry));
    prefetch_offset(edges.entries(), place * sizeof(Entry) + offsetof(Entry, twin));
  }

  static constexpr std::uint32_t kScannedSize = 1024;  // up to here a scan beats the tree of bounds
  static constexpr std::uint32_t kLeafSize = 32;

  void prefetch_erasure(Stage stage, Vertex u, Vertex v) const;
  void refit(Edges& edges, std::size_t places);
  void copy_keys_to_twins(const Edges& edges, std::span<const std::uint32_t> positions);
  std::span<std::uint32_t> positions_from(Edges& edges, Draw from);
  Draw collect(const Edges& edges, std::size_t first, std::size_t last, Draw from);
  Draw descend(const Edges& edges, std::size_t node, Draw from);
  void drop_bounds(Edges& edges);

  Array<Edges> vertices_;
  ListStore store_;
  std::vector<std::vector<Draw>> bounds_;
  std::vector<std::uint32_t> unused_bounds_;
  std::vector<std::uint32_t> positions_;
  std::size_t found_ = 0;
};

}  // namespace dynlab::detail::tuned

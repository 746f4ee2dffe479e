// RandR1Match's edges by key, without a search tree. A vertex's edges lie unsorted in an array, and each
// knows its position at the other end, so a new key is two stores. A long array gets an implicit tree of
// upper bounds on its keys, with which a tail of k edges still costs O(k log degree) amortized.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>
#include <vector>

#include <dynlab/detail/rank.hpp>
#include <dynlab/layout/tuned/list_store.hpp>

namespace dynlab::detail::tuned {

class EliminatorIndex {
 public:
  explicit EliminatorIndex(Vertex vertices) : vertices_(vertices), store_(vertices), bounds_(1) {}

  void insert(Vertex u, Vertex v, Rank rank, Draw key) {
    const std::uint32_t at_u = vertices_[u].entries.size;
    append(vertices_[u], v, {key, draw_of(rank), vertices_[v].entries.size});
    append(vertices_[v], u, {key, draw_of(rank), at_u});
  }

  void erase(Vertex u, Vertex v) {
    if (vertices_[u].entries.size > vertices_[v].entries.size) std::swap(u, v);
    const std::uint32_t at_u = store_.find(vertices_[u].neighbors, v);
    const std::uint32_t at_v = vertices_[u].entries.data[at_u].twin;
    remove(vertices_[u], at_u);
    remove(vertices_[v], at_v);
  }

  /// Calls `visit(rank, key)` for v's edges whose key is at least `from`.
  template <class Visit>
  void tail(Vertex v, Draw from, Visit visit) {
    const Edges& own = vertices_[v];
    for (const std::uint32_t i : positions_from(vertices_[v], from)) {
      visit(make_rank(own.entries.data[i].draw, v, own.neighbors.data[i]), own.entries.data[i].key);
    }
  }

  /// Gives each of those edges the key `key_for(neighbor)`, at both ends. Returns how many changed.
  template <class KeyFor>
  std::size_t rekey_tail(Vertex v, Draw from, KeyFor key_for) {
    Edges& own = vertices_[v];
    // The edges that change are gathered first, so that the misses at their other ends overlap.
    const auto positions = positions_from(own, from);
    std::size_t changed = 0;
    for (const std::uint32_t i : positions) {
      Entry& entry = own.entries.data[i];
      const Draw key = key_for(own.neighbors.data[i]);
      positions[changed] = i;
      changed += std::exchange(entry.key, key) != key ? 1 : 0;
    }
    for (const std::uint32_t i : positions.first(changed)) prefetch_line(&vertices_[own.neighbors.data[i]]);
    for (const std::uint32_t i : positions.first(changed)) {
      const Entry entry = own.entries.data[i];
      Edges& other = vertices_[own.neighbors.data[i]];
      prefetch_line(other.entries.data + entry.twin);
      other.entries.data[entry.twin].key = entry.key;
      raise_bounds(other, entry.twin);
      raise_bounds(own, i);
    }
    return changed;
  }

  [[gnu::always_inline]] void prefetch(Stage stage, Vertex v, Access access, Vertex w) const {
    const Edges& own = vertices_[v];
    if (stage == Stage::first) prefetch_line(&own);
    if (stage != Stage::second) return;
    const bool searched = access == Access::erase && own.entries.size <= vertices_[w].entries.size;
    store_.prefetch(own.neighbors, searched ? Access::search : Access::add, w);
    prefetch_line(own.entries.data + own.entries.size);
  }

  void name_parts(const auto& parts) const {
    parts.add(vertices_, {"headers", ""});
    parts.add(store_);
    parts.add(bounds_, {"key bounds"});
    parts.add(unused_bounds_, {"key bounds"});
    parts.add(positions_, {"scratch"});
  }

 private:
  static constexpr std::uint32_t kScannedSize = 1024;  // up to here a scan beats the tree of bounds
  static constexpr std::uint32_t kLeafSize = 32;

  struct Entry {
    Draw key;
    Draw draw;
    std::uint32_t twin;  // the edge's position at its other end
  };
  struct alignas(32) Edges {
    List neighbors;
    Block<Entry> entries;  // `extra` is the number of the tree of bounds, or 0
  };

  void append(Edges& edges, Vertex neighbor, Entry entry) {
    if (edges.entries.full()) drop_bounds(edges);
    store_.add(edges.neighbors, neighbor);
    edges.entries.push(store_.arena(), entry);
    raise_bounds(edges, edges.entries.size - 1);
  }

  void remove(Edges& edges, std::uint32_t position) {
    const std::uint32_t last = --edges.entries.size;
    if (position != last) {
      const Entry moved = edges.entries.data[position] = edges.entries.data[last];
      vertices_[edges.neighbors.data[last]].entries.data[moved.twin].twin = position;
      raise_bounds(edges, position);
    }
    store_.erase_at(edges.neighbors, position);
    if (edges.entries.sparse()) {
      drop_bounds(edges);
      edges.entries.shrink(store_.arena());
    }
  }

  // Bounds only rise here. One that is too high is corrected by the search that it misleads.
  void raise_bounds(const Edges& edges, std::uint32_t position) {
    if (edges.entries.extra == 0) return;
    std::vector<Draw>& tree = bounds_[edges.entries.extra];
    const Draw key = edges.entries.data[position].key;
    for (auto node = tree.size() / 2 + position / kLeafSize; node != 0 && tree[node] < key; node /= 2) {
      tree[node] = key;
    }
  }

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

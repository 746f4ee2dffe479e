// The neighborhoods of the two random-rank matchings, as the article stores them.
#pragma once

#include <algorithm>
#include <iterator>
#include <set>
#include <sparsehash/dense_hash_map>
#include <vector>

#include <dynlab/detail/edge_set.hpp>
#include <dynlab/detail/rank.hpp>
#include <dynlab/layout/paper/bag.hpp>

namespace dynlab::detail::paper {

/// RandR2Match: per vertex an unsorted array of edges and one of deleted neighbors. Both are sorted and
/// reconciled when the vertex is accessed.
class RankedEdges {
 public:
  explicit RankedEdges(Vertex vertices) : vertices_(vertices) {}

  void add(Vertex v, Rank rank) {
    vertices_[v].edges.push_back(rank);
    vertices_[v].sorted = false;
  }

  void erase(Vertex v, Vertex w) {
    Neighborhood& own = vertices_[v];
    own.deleted.push_back(w);
    // A vertex that is never accessed must not grow without bound.
    const std::size_t live = own.edges.size() - own.deleted.size();
    if (own.deleted.size() > 4 * live + 16) drop_deleted(v);
  }

  std::size_t stored(Vertex v) const { return vertices_[v].edges.size() + vertices_[v].deleted.size(); }

  /// Must come before `lowest`.
  [[gnu::noinline]] void sort(Vertex v) {
    Neighborhood& own = vertices_[v];
    if (!own.deleted.empty()) drop_deleted(v);
    if (!own.sorted) std::sort(own.edges.begin(), own.edges.end());
    own.sorted = true;
  }

  /// The lowest rank strictly between the two bounds that `accept` takes, or `below` if there is none.
  template <class Accept>
  Rank lowest(Vertex v, Rank above, Rank below, Work& work, Accept accept) const {
    const Neighborhood& own = vertices_[v];
    auto edge = std::upper_bound(own.edges.begin(), own.edges.end(), above);
    for (; edge != own.edges.end() && *edge < below; ++edge) {
      ++work.neighbors_scanned;
      if (accept(*edge)) return *edge;
    }
    return below;
  }

  /// Sorting is left to the search that needs it.
  void settle() {
    for (Vertex v = 0; v < vertices_.size(); ++v) {
      if (!vertices_[v].deleted.empty()) drop_deleted(v);
    }
  }

  void name_parts(const auto& parts) const {
    parts.add(vertices_);
    parts.add(used_, {"scratch"});
  }

 private:
  struct Neighborhood {
    std::vector<Rank> edges;
    std::vector<Vertex> deleted;
    bool sorted = true;
  };

  // An edge may have been deleted and inserted again. Its copies stand oldest first, and each deletion
  // uses up the oldest.
  [[gnu::noinline]] void drop_deleted(Vertex v) {
    auto& [edges, deleted, sorted] = vertices_[v];
    std::sort(deleted.begin(), deleted.end());
    used_.assign(deleted.size(), 0);
    std::size_t kept = 0;
    for (const Rank edge : edges) {
      const Vertex w = other_end(edge, v);
      const std::size_t first = std::lower_bound(deleted.begin(), deleted.end(), w) - deleted.begin();
      const std::size_t next = first < deleted.size() ? first + used_[first] : first;
      if (next < deleted.size() && deleted[first] == w && deleted[next] == w) {
        ++used_[first];
      } else {
        edges[kept++] = edge;
      }
    }
    edges.resize(kept);
    deleted.clear();
  }

  std::vector<Neighborhood> vertices_;
  std::vector<std::uint32_t> used_;
};

/// RandR1Match: per vertex a std::set of its edges by key, and a hash map from each edge to its key.
class EliminatorIndex {
 public:
  explicit EliminatorIndex(Vertex vertices) : trees_(vertices) {
    keys_.set_empty_key(~std::uint64_t{0});
    keys_.set_deleted_key(~std::uint64_t{1});
  }

  [[gnu::noinline, gnu::flatten]] void insert(Vertex u, Vertex v, Rank rank, Draw key) {
    keys_[edge_key(u, v)] = key;
    trees_[u].insert({key, v, draw_of(rank)});
    trees_[v].insert({key, u, draw_of(rank)});
  }

  [[gnu::noinline, gnu::flatten]] void erase(Vertex u, Vertex v) {
    const auto found = keys_.find(edge_key(u, v));
    trees_[u].erase(trees_[u].find({found->second, v}));
    trees_[v].erase(trees_[v].find({found->second, u}));
    keys_.erase(found);
  }

  /// Calls `visit(rank, key)` for v's edges whose key is at least `from`.
  template <class Visit>
  void tail(Vertex v, Draw from, Visit visit) const {
    for (auto it = trees_[v].lower_bound({from, 0}); it != trees_[v].end(); ++it) {
      visit(make_rank(it->draw, v, it->neighbor), it->key);
    }
  }

  /// Gives each of those edges the key `key_for(neighbor)`, at both ends. Returns how many changed.
  template <class KeyFor>
  std::size_t rekey_tail(Vertex v, Draw from, KeyFor key_for) {
    moves_.clear();
    for (auto it = trees_[v].lower_bound({from, 0}); it != trees_[v].end(); ++it) {
      if (const Draw key = key_for(it->neighbor); key != it->key) moves_.emplace_back(it, key);
    }
    for (const auto& [it, key] : moves_) {
      const Vertex w = it->neighbor;
      move(trees_[w], trees_[w].find({it->key, v}), key);
      move(trees_[v], it, key);
      keys_.find(edge_key(v, w))->second = key;
    }
    return moves_.size();
  }

  void name_parts(const auto& parts) const {
    parts.add(trees_);
    parts.add(keys_, {"key map"});
    parts.add(moves_, {"scratch"});
  }

 private:
  struct Entry {
    Draw key;
    Vertex neighbor;
    Draw draw = 0;

    std::uint64_t order() const { return std::uint64_t{key} << 32 | neighbor; }
    bool operator<(const Entry& other) const { return order() < other.order(); }
  };
  using Tree = std::set<Entry>;

  [[gnu::noinline, gnu::flatten]] static void move(Tree& tree, Tree::iterator entry, Draw key) {
    auto node = tree.extract(entry);
    node.value().key = key;
    tree.insert(std::move(node));
  }

  std::vector<Tree> trees_;
  google::dense_hash_map<std::uint64_t, Draw, Hash, std::equal_to<>,
                         Allocator<std::pair<const std::uint64_t, Draw>>>
      keys_;
  std::vector<std::pair<Tree::iterator, Draw>> moves_;
};

}  // namespace dynlab::detail::paper

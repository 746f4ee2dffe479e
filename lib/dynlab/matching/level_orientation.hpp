// The hierarchy under Hier2Match and HierLogMatch. Vertices have levels from -1. Each edge is owned by its
// end of higher level, or by either on a tie, and the other end keeps the owner in its bucket for that level.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include <dynlab/algorithm.hpp>
#include <dynlab/detail/swap_if.hpp>
#include <dynlab/layout/level_buckets.hpp>

namespace dynlab::detail {

/// `Neighbors` is one of the containers in level_buckets.hpp. A vertex has the edges that it owns below.
template <class Layout, class Probe, class Neighbors>
class LevelOrientation {
 public:
  LevelOrientation(Vertex vertices, int top_level, Probe probe)
      : probe_(probe), level_(vertices, -1), neighbors_(vertices, top_level) {}

  int level(Vertex v) const { return level_[v]; }
  decltype(auto) owned(Vertex v) const { return neighbors_.below(v); }
  std::size_t owned_count(Vertex v) const { return neighbors_.size(v, kBelow); }
  /// How many neighbors of this level own their edge to v.
  std::size_t owner_count(Vertex v, int level) const { return neighbors_.size(v, level); }
  Vertex sample_owned(Vertex v, Random& random) const { return neighbors_.sample_below(v, random); }

  /// How many neighbors lie below level j, which is above v's.
  std::size_t neighbors_below(Vertex v, int j) const {
    std::size_t count = owned_count(v);
    for (int k = level(v); k < j; ++k) count += owner_count(v, k);
    return count;
  }

  void add_edge(Vertex u, Vertex v) {
    const auto [owner, other] = by_level(u, v);
    neighbors_.add(owner, kBelow, other);
    neighbors_.add(other, level(owner), owner);
  }

  /// On a tie, a level change may have turned the edge round.
  void remove_edge(Vertex u, Vertex v) {
    const auto [owner, other] = by_level(u, v);
    neighbors_.unlink(owner, other, level(owner), level(u) == level(v));
  }

  /// After a rise, v owns exactly its edges to the lower levels.
  [[gnu::noinline, gnu::flatten]] void set_level(Vertex v, int target, Work& work) {
    const int origin = level(v);
    if (origin == target) return;
    const auto scope = probe_.scope(Phase::hierarchy);
    ++work.level_changes;
    if (target < origin) give_away_above(v, target, work);
    work.neighbors_scanned += owned_count(v);
    for (const Vertex w : Layout::ahead(owned(v), moving(origin, target))) {
      neighbors_.move(w, origin, target, v);
    }
    level_[v] = static_cast<std::int16_t>(target);

    for (int k = origin; k < target; ++k) {
      work.neighbors_scanned += owner_count(v, k);
      for (const Vertex w : Layout::ahead(neighbors_.at(v, k), moving(kBelow, target))) {
        neighbors_.move(w, kBelow, target, v);
        neighbors_.put_back(v, kBelow, w);
      }
      neighbors_.clear(v, k);
    }
  }

  /// Hands v's edges to neighbors above `limit` over to those neighbors.
  [[gnu::noinline, gnu::flatten]] void give_away_above(Vertex v, int limit, Work& work) {
    const auto scope = probe_.scope(Phase::hierarchy);
    given_.clear();
    neighbors_.erase_below_if(v, [&](Vertex w) {
      if (level(w) > limit) given_.push_back(w);
      return level(w) > limit;
    });
    work.neighbors_scanned += given_.size();
    for (const Vertex w : Layout::ahead(given_, moving(level(v), kBelow))) {
      neighbors_.move(w, level(v), kBelow, v);
      neighbors_.put_back(v, level(w), w);
    }
  }

  void settle() { neighbors_.settle(); }

  [[gnu::always_inline]] void prefetch(Stage stage, Vertex v) const {
    prefetch_part(level_, stage, v);
    neighbors_.prefetch(stage, v);
  }

  /// For EagerBuckets, in which the levels decide what an update touches.
  [[gnu::always_inline]] void prefetch_link(Stage stage, Update update) const {
    if (stage == Stage::first) return prefetch_ends(stage, update, level_, neighbors_);
    const auto [owner, other] = by_level(update.u(), update.v());
    neighbors_.prefetch_link(stage, owner, other, level(owner),
                             !update.is_insert() && level(owner) == level(other));
  }

  void name_structures(const auto& structures) const {
    structures.name("levels", level_);
    neighbors_.name_structures(structures, "owned edges", "owners by level");
    structures.name("work lists", given_);
  }

 private:
  friend Inspector;

  // The likely owner first. A tie is broken the same way for {u, v} and {v, u}, so that a deletion mostly
  // looks in the right list, and by a parity, so that no vertex is favored.
  std::pair<Vertex, Vertex> by_level(Vertex u, Vertex v) const {
    const int tie_break = static_cast<int>((u < v ? 1 : 0) ^ ((u ^ v) & 1));
    return swap_if(level(u) < level(v) + tie_break, u, v);
  }

  /// The hint for a loop that moves a vertex to another bucket at each of its neighbors.
  auto moving(int from, int to) const {
    return [this, from, to](Stage stage, Vertex w) { neighbors_.prefetch(stage, w, from, to); };
  }

  Probe probe_;
  typename Layout::template Array<std::int16_t> level_;
  Neighbors neighbors_;
  std::vector<Vertex> given_;
};

}  // namespace dynlab::detail

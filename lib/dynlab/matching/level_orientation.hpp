// The hierarchy under Hier2Match and HierLogMatch. Vertices have levels from -1. Each edge is owned by its
// end of higher level, or by either on a tie, and the other end files the owner under the owner's level.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include <dynlab/algorithm.hpp>

namespace dynlab::detail {

template <class Layout, class Probe>
class LevelOrientation {
 public:
  LevelOrientation(Vertex vertices, int top_level, Probe probe)
      : probe_(probe), level_(vertices, -1), owned_(vertices), owners_(vertices, top_level) {}

  int level(Vertex v) const { return level_[v]; }
  decltype(auto) owned(Vertex v) const { return owned_[v]; }
  std::size_t owned_count(Vertex v) const { return owned_.size(v); }
  /// How many neighbors of this level own their edge to v.
  std::size_t owner_count(Vertex v, int level) const { return owners_.size(v, level); }
  Vertex sample_owned(Vertex v, Random& random) const { return owned_.sample(v, random); }

  /// How many neighbors lie below level j, which is above v's.
  std::size_t neighbors_below(Vertex v, int j) const {
    std::size_t count = owned_count(v);
    for (int k = level(v); k < j; ++k) count += owner_count(v, k);
    return count;
  }

  void add_edge(Vertex u, Vertex v) {
    const auto [owner, other] = by_level(u, v);
    link(owner, other);
  }

  void remove_edge(Vertex u, Vertex v) {
    auto [owner, other] = by_level(u, v);
    if (level(owner) != level(other)) {
      owned_.erase(owner, other);
    } else if (!owned_.try_erase(owner, other)) {  // a level change has turned the edge round
      std::swap(owner, other);
      owned_.erase(owner, other);
    }
    owners_.erase(other, level(owner), owner);
  }

  /// After a rise, v owns exactly its edges to the lower levels.
  void set_level(Vertex v, int target, Work& work) {
    const int origin = level(v);
    if (origin == target) return;
    const auto scope = probe_.scope(Phase::hierarchy);
    ++work.level_changes;
    if (target < origin) give_away_above(v, target, work);
    work.neighbors_scanned += owned_count(v);
    const auto refiling = [&](Stage stage, Vertex w) {
      owners_.prefetch(stage, w, origin, Access::erase, v);
      owners_.prefetch(stage, w, target, Access::add);
    };
    for (const Vertex w : Layout::ahead(owned_[v], refiling)) {
      owners_.erase(w, origin, v);
      owners_.add(w, target, v);
    }
    level_[v] = static_cast<std::int16_t>(target);

    const auto taking = [&](Stage stage, Vertex w) {
      owned_.prefetch(stage, w, Access::erase, v);
      owners_.prefetch(stage, w, target, Access::add);
    };
    for (int k = origin; k < target; ++k) {
      work.neighbors_scanned += owner_count(v, k);
      for (const Vertex w : Layout::ahead(owners_.at(v, k), taking)) {
        owned_.erase(w, v);
        link(v, w);
      }
      owners_.clear(v, k);
    }
  }

  /// Hands v's edges to neighbors above `limit` over to those neighbors.
  void give_away_above(Vertex v, int limit, Work& work) {
    const auto scope = probe_.scope(Phase::hierarchy);
    given_.clear();
    owned_.erase_if(v, [&](Vertex w) {
      if (level(w) > limit) given_.push_back(w);
      return level(w) > limit;
    });
    work.neighbors_scanned += given_.size();
    const auto giving = [&](Stage stage, Vertex w) {
      owners_.prefetch(stage, w, level(v), Access::erase, v);
      owned_.prefetch(stage, w, Access::add);
    };
    for (const Vertex w : Layout::ahead(given_, giving)) {
      owners_.erase(w, level(v), v);
      link(w, v);
    }
  }

  [[gnu::always_inline]] void prefetch(Stage stage, Update update) const {
    const Access access = access_of(update);
    if (stage == Stage::first) {
      prefetch_entries(level_, stage, update);
      prefetch_ends(owned_, stage, update);
      for (const Vertex v : {update.u(), update.v()}) owners_.prefetch(stage, v, 0, access);
      return;
    }
    const auto [owner, other] = by_level(update.u(), update.v());
    const bool in_doubt = access == Access::erase && level(owner) == level(other);
    owned_.prefetch(stage, owner, in_doubt ? Access::search : access, other);
    owners_.prefetch(stage, other, level(owner), access, owner);
    if (!in_doubt) return;
    owned_.prefetch(stage, other, access, owner);
    owners_.prefetch(stage, owner, level(owner), access, other);
  }

 private:
  friend Inspector;
  friend StructureNames;

  // The likely owner first. A tie is broken the same way for {u, v} and {v, u}, so that a deletion mostly
  // looks in the right list, and by a parity, so that no vertex is favored. There is no branch to mispredict.
  std::pair<Vertex, Vertex> by_level(Vertex u, Vertex v) const {
    const int tie_break = static_cast<int>((u < v ? 1 : 0) ^ ((u ^ v) & 1));
    const Vertex swap = (u ^ v) & -static_cast<Vertex>(level(u) < level(v) + tie_break);
    return {u ^ swap, v ^ swap};
  }

  void link(Vertex owner, Vertex other) {
    owned_.add(owner, other);
    owners_.add(other, level(owner), owner);
  }

  Probe probe_;
  typename Layout::template Array<std::int16_t> level_;
  typename Layout::Bags owned_;
  typename Layout::LevelBags owners_;
  std::vector<Vertex> given_;
};

}  // namespace dynlab::detail

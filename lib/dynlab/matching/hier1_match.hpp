// Hier1Match (Baswana, Gupta and Sen), in the two-level version that Henzinger and Noe measured. A vertex
// that comes to own √n edges rises to level 1 and takes a random one of them as its matched edge, which
// an oblivious sequence then needs many deletions to hit.
//
// Invariant: the matching is maximal; level-1 vertices are matched; mates share a level; a level-0 vertex
// owns fewer than √n edges. An edge is owned by both ends if both are at level 0, and otherwise by one end
// at level 1. O(√n) expected amortized time.
// Departure: the code that they measured also kept a full adjacency structure, which nothing here needs.
#pragma once

#include <algorithm>
#include <vector>

#include <dynlab/algorithm.hpp>
#include <dynlab/layout/tuned.hpp>
#include <dynlab/matching/mates.hpp>

namespace dynlab {

template <DataLayout Layout = Tuned, PhaseProbe Probe = NoProbe>
class Hier1Match : public detail::AlgorithmBase {
 public:
  static constexpr AlgorithmInfo kInfo{.name = "Hier1Match",
                                       .problem = Problem::matching,
                                       .summary = "two levels (Baswana, Gupta and Sen)",
                                       .bound = "O(√n)",
                                       .group = Group::standard,
                                       .bytes_per_edge = 40};

  explicit Hier1Match(const Config& config, Probe probe = {})
      : AlgorithmBase(config),
        probe_(probe),
        mates_(config.vertices),
        level_(config.vertices, Level::low),
        owned_(config.vertices) {
    while (threshold_ * threshold_ < config.vertices) ++threshold_;
  }

  Vertex mate(Vertex v) const { return mates_[v]; }

  void insert(Vertex u, Vertex v) {
    const auto scope = probe_.scope(Phase::neighborhood);
    if (high(u) || high(v)) {
      const Vertex owner = high(u) ? u : v;
      owned_.add(owner, owner ^ u ^ v);
      return;
    }
    owned_.add(u, v);
    owned_.add(v, u);
    if ((mates_.free(u) && mates_.free(v)) || heavy(u) || heavy(v)) settle_insertion(u, v);
  }

  void erase(Vertex u, Vertex v) {
    const auto scope = probe_.scope(Phase::neighborhood);
    if (high(u) != high(v)) {
      const Vertex owner = high(u) ? u : v;
      owned_.erase(owner, owner ^ u ^ v);
    } else if (!high(u)) {
      owned_.erase(u, v);
      owned_.erase(v, u);
    } else {
      detail::erase_either(owned_, u, v);
    }
    if (mates_[u] == v) settle_deletion(u, v);
  }

  void settle_containers() { settle_all(owned_); }

  [[gnu::always_inline]] void prefetch(Stage stage, Update update) const requires Layout::kPrefetches {
    detail::prefetch_ends(stage, update, owned_, level_, mates_);
  }

  void name_structures(const auto& structures) const {
    structures.name("mates", mates_);
    structures.name("levels", level_);
    structures.name("owned edges", owned_);
    structures.name("work lists", affected_);
  }

 private:
  friend detail::Inspector;
  enum class Level : std::uint8_t { low, high };

  bool high(Vertex v) const { return level_[v] == Level::high; }
  bool heavy(Vertex v) const { return owned_.size(v) >= threshold_; }

  [[gnu::noinline, gnu::flatten]] void settle_insertion(Vertex u, Vertex v) {
    const auto scope = probe_.scope(Phase::repair);
    work_.begin_repair();
    if (mates_.free(u) && mates_.free(v)) mates_.pair(u, v, work_);
    // A rise of one end also takes the other back below the threshold.
    if (const Vertex x = owned_.size(v) > owned_.size(u) ? v : u; heavy(x)) {
      detail::reached(probe_, "rise on insertion");
      random_settle(x);
    }
  }

  [[gnu::noinline, gnu::flatten]] void settle_deletion(Vertex u, Vertex v) {
    const auto scope = probe_.scope(Phase::repair);
    work_.begin_repair();
    mates_.split(u, work_);
    const bool were_high = high(u);
    for (const Vertex x : {u, v}) were_high ? settle_high(x) : scan(x);
  }

  void scan(Vertex v) {
    if (v != kNoVertex && mates_.free(v)) mates_.pair_with_first_free(v, owned_[v], work_);
  }

  /// v is heavy, and all that it owns is at level 0.
  [[gnu::noinline, gnu::flatten]] void random_settle(Vertex v) {
    const auto scope = probe_.scope(Phase::repair);
    const Vertex left_by_v = mates_.split(v, work_);
    if (!high(v)) lift(v);
    const Vertex w = owned_.sample(v, random_);
    const Vertex left_by_w = mates_.split(w, work_);
    if (left_by_w != kNoVertex) detail::reached(probe_, "matched vertex taken");
    lift(w);
    mates_.pair(v, w, work_);
    scan(left_by_w);
    scan(left_by_v);
  }

  void lift(Vertex v) {
    const auto scope = probe_.scope(Phase::hierarchy);
    for (const Vertex w : Layout::ahead(owned_[v], detail::touching(owned_))) {
      owned_.erase(w, v);
    }
    level_[v] = Level::high;
    ++work_.level_changes;
    work_.neighbors_scanned += owned_.size(v);
  }

  /// v is at level 1 and has lost its mate.
  [[gnu::noinline, gnu::flatten]] void settle_high(Vertex v) {
    const auto scope = probe_.scope(Phase::hierarchy);
    affected_.clear();
    owned_.erase_if(v, [&](Vertex w) {
      if (high(w)) affected_.push_back(w);
      return high(w);
    });
    work_.neighbors_scanned +=
        affected_.size() + owned_.size(v);  // which is known once the set has been read
    hand_over(v);
    if (heavy(v)) {
      detail::reached(probe_, "stays high");
      return random_settle(v);
    }

    detail::reached(probe_, "falls");
    level_[v] = Level::low;
    ++work_.level_changes;
    const auto& owned = owned_[v];
    affected_.assign(owned.begin(), owned.end());
    work_.neighbors_scanned += affected_.size();
    hand_over(v);
    {
      const auto repair = probe_.scope(Phase::repair);
      scan(v);
    }
    for (const Vertex w : affected_) {
      if (high(w) || !heavy(w)) continue;
      detail::reached(probe_, "rise after a fall");
      random_settle(w);
    }
  }

  /// Makes each affected neighbor an owner of its edge to v.
  void hand_over(Vertex v) {
    for (const Vertex w : Layout::ahead(affected_, detail::touching(owned_))) {
      owned_.add(w, v);
    }
  }

  Probe probe_;
  std::size_t threshold_ = 1;
  detail::Mates<Layout> mates_;
  typename Layout::template Array<Level> level_;
  typename Layout::Bags owned_;
  std::vector<Vertex> affected_;
};

}  // namespace dynlab

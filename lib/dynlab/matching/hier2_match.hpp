// Hier2Match (Solomon). A vertex is examined only when it loses its mate. If it owns few edges for its
// level it looks through them for a free neighbor; otherwise it rises until it does own few, and takes a
// random one of them.
//
// Invariant: the matching is maximal; a vertex is free exactly if it is at level -1; mates share a level.
// O(1) amortized time, in expectation and with high probability.
// Departure: a stack of pending vertices stands in for the recursion.
#pragma once

#include <algorithm>
#include <vector>

#include <dynlab/algorithm.hpp>
#include <dynlab/detail/powers.hpp>
#include <dynlab/layout/tuned.hpp>
#include <dynlab/matching/level_orientation.hpp>
#include <dynlab/matching/mates.hpp>

namespace dynlab {

template <DataLayout Layout = Tuned, PhaseProbe Probe = NoProbe>
class Hier2Match : public detail::AlgorithmBase {
 public:
  static constexpr AlgorithmInfo kInfo{.name = "Hier2Match",
                                       .problem = Problem::matching,
                                       .summary = "a lazy hierarchy of levels (Solomon)",
                                       .bound = "O(1)",
                                       .group = Group::standard};

  explicit Hier2Match(const Config& config, Probe probe = {})
      : AlgorithmBase(config),
        probe_(probe),
        mates_(config.vertices),
        graph_(config.vertices, detail::kPowersOf3.floor_log(config.vertices), probe) {}

  Vertex mate(Vertex v) const { return mates_[v]; }

  void insert(Vertex u, Vertex v) {
    const auto scope = probe_.scope(Phase::neighborhood);
    graph_.add_edge(u, v);
    if (graph_.level(u) + graph_.level(v) == -2) {  // both are free
      const auto repair = probe_.scope(Phase::repair);
      work_.begin_repair();
      pair_at_bottom(u, v);
    }
  }

  void erase(Vertex u, Vertex v) {
    const auto scope = probe_.scope(Phase::neighborhood);
    graph_.remove_edge(u, v);
    if (mates_[u] == v) rematch(u, v);
  }

  void settle_containers() { settle_all(graph_); }

  [[gnu::always_inline]] void prefetch(Stage stage, Update update) const requires Layout::kPrefetches {
    detail::prefetch_ends(stage, update, graph_);
    detail::prefetch_part(mates_, stage, update.u());
  }

  void name_structures(const auto& structures) const {
    structures.name("mates", mates_);
    graph_.name_structures(structures);
    structures.name("work lists", pending_);
  }

 private:
  friend detail::Inspector;

  bool owns_few(Vertex v) const { return graph_.owned_count(v) < detail::kPowersOf3[graph_.level(v) + 1]; }

  [[gnu::noinline, gnu::flatten]] void pair_at_bottom(Vertex u, Vertex v) {
    graph_.set_level(u, 0, work_);
    graph_.set_level(v, 0, work_);
    mates_.pair(u, v, work_);
  }

  [[gnu::noinline, gnu::flatten]] void rematch(Vertex u, Vertex v) {
    const auto scope = probe_.scope(Phase::repair);
    work_.begin_repair();
    mates_.split(u, work_);
    for (pending_ = {v, u}; !pending_.empty();) {
      const Vertex x = pending_.back();
      pending_.pop_back();
      if (!mates_.free(x) || graph_.level(x) == -1) {
        detail::reached(probe_, "stale entry");
        continue;
      }
      owns_few(x) ? deterministic_settle(x) : random_settle(x);
    }
  }

  // Pending neighbors are free but not at level -1. They are passed over, and see v on their own turn.
  void deterministic_settle(Vertex v) {
    for (const Vertex w : graph_.owned(v)) {
      ++work_.neighbors_scanned;
      if (graph_.level(w) != -1) continue;
      detail::reached(probe_, "deterministic match");
      return pair_at_bottom(v, w);
    }
    detail::reached(probe_, "drops to the bottom");
    graph_.set_level(v, -1, work_);
  }

  void random_settle(Vertex v) {
    int target = graph_.level(v);
    std::size_t at_or_below = graph_.neighbors_below(v, target + 1);
    while (at_or_below >= detail::kPowersOf3[target + 1]) at_or_below += graph_.owner_count(v, ++target);
    graph_.set_level(v, target, work_);
    detail::reached(probe_, "random settle");

    const Vertex w = graph_.sample_owned(v, random_);
    detail::expect(probe_, "the mate is one of 3^level to 3^(level+1) lower neighbors", [&] {
      return graph_.owned_count(v) >= detail::kPowersOf3[target] && owns_few(v) && graph_.level(w) < target;
    });
    if (const Vertex left = mates_.split(w, work_); left != kNoVertex) pending_.push_back(left);
    graph_.set_level(w, target, work_);
    if (!owns_few(w)) {  // w goes next, and rises further
      detail::reached(probe_, "heavy mate");
      pending_.insert(pending_.end(), {v, w});
      return;
    }
    detail::expect(probe_, "both mates own few edges", [&] { return owns_few(v) && owns_few(w); });
    mates_.pair(v, w, work_);
  }

  Probe probe_;
  detail::Mates<Layout> mates_;
  detail::LevelOrientation<Layout, Probe, detail::LevelBuckets<Layout>> graph_;
  std::vector<Vertex> pending_;
};

}  // namespace dynlab

// TrivialMatch (Henzinger and Noe). A new edge between two free vertices is matched. When a matched edge
// is deleted, each end scans its neighbors for a free one.
//
// Invariant: the matching is maximal. O(Δ) time per update. It uses no randomness.
#pragma once

#include <dynlab/algorithm.hpp>
#include <dynlab/layout/tuned.hpp>
#include <dynlab/matching/mates.hpp>

namespace dynlab {

template <DataLayout Layout = Tuned, PhaseProbe Probe = NoProbe>
class TrivialMatch : public detail::AlgorithmBase {
 public:
  static constexpr AlgorithmInfo kInfo{.name = "TrivialMatch",
                                       .problem = Problem::matching,
                                       .summary = "scans for a free neighbor",
                                       .bound = "O(Δ)",
                                       .group = Group::standard,
                                       .bytes_per_edge = 32};

  explicit TrivialMatch(const Config& config, Probe probe = {})
      : AlgorithmBase(config), probe_(probe), mates_(config.vertices), neighbors_(config.vertices) {}

  Vertex mate(Vertex v) const { return mates_[v]; }

  void insert(Vertex u, Vertex v) {
    const auto scope = probe_.scope(Phase::neighborhood);
    neighbors_.add(u, v);
    neighbors_.add(v, u);
    if (mates_.free(u) && mates_.free(v)) {
      const auto repair = probe_.scope(Phase::repair);
      work_.begin_repair();
      mates_.pair(u, v, work_);
    }
  }

  void erase(Vertex u, Vertex v) {
    const auto scope = probe_.scope(Phase::neighborhood);
    neighbors_.erase(u, v);
    neighbors_.erase(v, u);
    if (mates_[u] == v) rematch(u, v);
  }

  void settle_containers() { settle_all(neighbors_); }

  [[gnu::always_inline]] void prefetch(Stage stage, Update update) const requires Layout::kPrefetches {
    detail::prefetch_ends(stage, update, neighbors_, mates_);
  }

  void name_structures(const auto& structures) const {
    structures.name("mates", mates_);
    structures.name("neighbors", neighbors_);
  }

 private:
  [[gnu::noinline, gnu::flatten]] void rematch(Vertex u, Vertex v) {
    const auto scope = probe_.scope(Phase::repair);
    work_.begin_repair();
    mates_.split(u, work_);
    mates_.pair_with_first_free(u, neighbors_[u], work_);
    mates_.pair_with_first_free(v, neighbors_[v], work_);
  }

  Probe probe_;
  detail::Mates<Layout> mates_;
  typename Layout::Lists neighbors_;
};

}  // namespace dynlab

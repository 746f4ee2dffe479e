// GraphOnly keeps the adjacency lists and nothing else: the floor under the algorithms that use them.
#pragma once

#include <dynlab/algorithm.hpp>
#include <dynlab/layout/tuned.hpp>

namespace dynlab {

template <DataLayout Layout = Tuned, PhaseProbe Probe = NoProbe>
class GraphOnly : public detail::AlgorithmBase {
 public:
  static constexpr AlgorithmInfo kInfo{.name = "GraphOnly",
                                       .problem = kBareGraph,
                                       .summary = "adjacency upkeep alone, the floor",
                                       .bound = "O(Δ); tuned O(1)",
                                       .group = Group::extra,
                                       .bytes_per_edge = 32};

  explicit GraphOnly(const Config& config, Probe probe = {})
      : AlgorithmBase(config), probe_(probe), neighbors_(config.vertices) {}

  /// Looking does none of the work that a layout has put off, which would take it out of the timed span.
  decltype(auto) neighbors(Vertex v) const { return neighbors_.peek(v); }

  void insert(Vertex u, Vertex v) {
    const auto scope = probe_.scope(Phase::neighborhood);
    neighbors_.add(u, v);
    neighbors_.add(v, u);
  }

  void erase(Vertex u, Vertex v) {
    const auto scope = probe_.scope(Phase::neighborhood);
    neighbors_.erase(u, v);
    neighbors_.erase(v, u);
  }

  void settle_containers() { settle_all(neighbors_); }

  [[gnu::always_inline]] void prefetch(Stage stage, Update update) const requires Layout::kPrefetches {
    detail::prefetch_ends(stage, update, neighbors_);
  }

  void name_structures(const auto& structures) const { structures.name("neighbors", neighbors_); }

 private:
  Probe probe_;
  typename Layout::Lists neighbors_;
};

}  // namespace dynlab

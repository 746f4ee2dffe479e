// RandR2Match (Henzinger and Noe). It holds the same matching as RandR1Match and keeps no eliminator
// ranks: a vertex that loses its mate goes through its edges for the lowest that can now be matched.
//
// Invariant: the matching is the greedy one in order of rank. No sublinear bound.
// Departure: once a vertex has found its partner, the article's findNewPartners returns. Taken literally that
// abandons the queue and loses maximality, so here the next vertex follows.
#pragma once

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include <dynlab/algorithm.hpp>
#include <dynlab/layout/tuned.hpp>
#include <dynlab/matching/ranked_mates.hpp>

namespace dynlab {

template <DataLayout Layout = Tuned, PhaseProbe Probe = NoProbe>
class RandR2Match : public detail::AlgorithmBase {
 public:
  static constexpr AlgorithmInfo kInfo{.name = "RandR2Match",
                                       .problem = kGreedyMatching,
                                       .summary = "random edge ranks, with no re-keying",
                                       .bound = "O(nm)",
                                       .group = Group::standard,
                                       .bytes_per_edge = 80,
                                       .phases = {{.name = "sort", .part_of = Phase::repair}}};

  explicit RandR2Match(const Config& config, Probe probe = {})
      : AlgorithmBase(config), probe_(probe), matched_(config.vertices), edges_(config.vertices) {}

  Vertex mate(Vertex v) const { return matched_.mate(v); }

  void insert(Vertex u, Vertex v) {
    const auto scope = probe_.scope(Phase::neighborhood);
    const Rank rank = detail::random_rank(random_, u, v);
    edges_.add(u, rank);
    edges_.add(v, rank);
    if (rank >= std::min(matched_[u], matched_[v])) return;
    const auto repair = probe_.scope(Phase::repair);
    work_.begin_repair();
    match(u, rank);
    find_new_partners();
  }

  void erase(Vertex u, Vertex v) {
    const auto scope = probe_.scope(Phase::neighborhood);
    edges_.erase(u, v);
    edges_.erase(v, u);
    if (mate(u) != v) return;
    const auto repair = probe_.scope(Phase::repair);
    work_.begin_repair();
    freed_.emplace(matched_[u], u);
    evict_mate(u);
    find_new_partners();
  }

  void settle_containers() { settle_all(edges_); }

  [[gnu::always_inline]] void prefetch(Stage stage, Update update) const requires Layout::kPrefetches {
    detail::prefetch_ends(stage, update, edges_, matched_);
  }

  void name_structures(const auto& structures) const {
    structures.name("matched ranks", matched_);
    structures.name("ranked edges", edges_);
    structures.name("rank queue", freed_);
  }

 private:
  friend detail::Inspector;
  using Rank = detail::Rank;
  using Freed = std::pair<Rank, Vertex>;  // a vertex, under the rank of the edge that it lost

  void evict_mate(Vertex v) {
    if (mate(v) == kNoVertex) return;
    freed_.emplace(matched_[v], mate(v));
    matched_.split(v, work_);
  }

  [[gnu::noinline, gnu::flatten]] void match(Vertex v, Rank rank) {
    evict_mate(detail::other_end(rank, v));
    evict_mate(v);
    matched_.pair(v, rank, work_);
  }

  [[gnu::noinline, gnu::flatten]] void find_new_partners() {
    while (!freed_.empty()) {
      const Rank lost = freed_.top().first;
      const Vertex v = freed_.top().second;
      freed_.pop();
      if constexpr (requires { edges_.sort(v); }) {
        const auto scope = probe_.scope(kInfo.phase("sort"));
        edges_.sort(v);
      }
      const Rank best = edges_.lowest(v, lost, matched_[v], work_,
                                      [&](Rank rank) { return rank < matched_[detail::other_end(rank, v)]; });
      if (best != matched_[v]) match(v, best);
    }
  }

  Probe probe_;
  detail::RankedMates<Layout> matched_;
  typename Layout::RankedEdges edges_;
  std::priority_queue<Freed, std::vector<Freed>, std::greater<>> freed_;
};

}  // namespace dynlab

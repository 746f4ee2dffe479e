// RandR1Match (Behnezhad, Derakhshan, Hajiaghayi, Stein and Sudan). Edges get random ranks. Each vertex
// orders its edges by their eliminator rank, that of the lowest matched edge that touches them, so a
// vertex that loses its mate looks only at the edges which that mate may have been keeping out.
//
// Invariant: the matching is the greedy one in order of rank, and every key is current.
// O(log²Δ log²n) expected time per update.
// Departures: a freed vertex looks from the rank of the edge that it lost, not of the updated edge; a key
// holds only the random half of a rank, so that a rare tie makes it look at an edge more; and the next edge
// to match is found by a pass over the candidates, not with a heap.
#pragma once

#include <algorithm>
#include <vector>

#include <dynlab/algorithm.hpp>
#include <dynlab/layout/tuned.hpp>
#include <dynlab/matching/ranked_mates.hpp>

namespace dynlab {

template <DataLayout Layout = Tuned, PhaseProbe Probe = NoProbe>
class RandR1Match : public detail::AlgorithmBase {
 public:
  static constexpr AlgorithmInfo kInfo{
      .name = "RandR1Match",
      .problem = kGreedyMatching,
      .summary = "random edge ranks, by eliminator (Behnezhad et al.)",
      .bound = "O(log²Δ log²n)",
      .group = Group::standard,
      .bytes_per_edge = 180,
      .phases = {{.name = "rekey", .part_of = Phase::neighborhood, .in_repair = true}}};

  explicit RandR1Match(const Config& config, Probe probe = {})
      : AlgorithmBase(config),
        probe_(probe),
        matched_(config.vertices),
        edges_(config.vertices),
        is_changed_(config.vertices) {}

  Vertex mate(Vertex v) const { return matched_.mate(v); }

  void insert(Vertex u, Vertex v) {
    const auto scope = probe_.scope(Phase::neighborhood);
    const Rank rank = detail::random_rank(random_, u, v);
    const Rank eliminator = std::min({rank, matched_[u], matched_[v]});
    edges_.insert(u, v, rank, detail::draw_of(eliminator));
    if (eliminator != rank) return;
    const auto repair = probe_.scope(Phase::repair);
    work_.begin_repair();
    candidates_.push_back({rank, u});
    propagate();
  }

  void erase(Vertex u, Vertex v) {
    const auto scope = probe_.scope(Phase::neighborhood);
    edges_.erase(u, v);
    if (mate(u) != v) return;
    const auto repair = probe_.scope(Phase::repair);
    work_.begin_repair();
    const Rank lost = unmatch(u);
    release(u, lost);
    release(v, lost);
    propagate();
  }

  void settle_containers() { settle_all(edges_); }

  [[gnu::always_inline]] void prefetch(Stage stage, Update update) const requires Layout::kPrefetches {
    if constexpr (requires { edges_.prefetch(stage, update); }) edges_.prefetch(stage, update);
    detail::prefetch_ends(stage, update, matched_);
  }

  void name_structures(const auto& structures) const {
    structures.name("matched ranks", matched_);
    structures.name("edges by eliminator", edges_);
    structures.name("rank queue", candidates_);
    structures.name("changed vertices", changed_, is_changed_);
  }

 private:
  friend detail::Inspector;
  using Rank = detail::Rank;

  /// An edge that may enter the matching.
  struct Candidate {
    Rank rank;
    Vertex end;
  };

  void note_change(Vertex v) {
    if (is_changed_[v]) return;
    is_changed_[v] = true;
    detail::prefetch_part(edges_, Stage::third, v);
    changed_.emplace_back(v, matched_[v]);
  }

  /// Returns the rank of the edge that v was matched by.
  Rank unmatch(Vertex v) {
    const Rank lost = matched_[v];
    note_change(v);
    note_change(mate(v));
    matched_.split(v, work_);
    return lost;
  }

  // Relies on the keys being those from before the update. An edge with a lower key is held out by its
  // other end, and is offered from there if that end is released too.
  void release(Vertex v, Rank lost) {
    edges_.tail(v, detail::draw_of(lost), [&](Rank rank, detail::Draw) {
      ++work_.neighbors_scanned;
      if (rank > lost) candidates_.push_back({rank, v});
    });
  }

  /// The lowest candidate that is below the matched edges at both of its ends. It leaves out those that
  /// never will be, since no edge up to the rank `done` changes again.
  Candidate lowest_candidate(Rank done) {
    Candidate lowest{detail::kInfinity};
    std::size_t kept = 0;
    for (const Candidate edge : candidates_) {
      if (matched_[edge.end] <= done) continue;
      const Rank cover = std::min(matched_[edge.end], matched_[detail::other_end(edge.rank, edge.end)]);
      if (edge.rank < std::min(cover, lowest.rank)) lowest = edge;
      candidates_[kept++] = edge;
    }
    candidates_.resize(kept);
    return lowest;
  }

  [[gnu::noinline, gnu::flatten]] void propagate() {
    for (Rank previous = 0;;) {
      const auto [rank, u] = lowest_candidate(previous);
      if (rank == detail::kInfinity) break;
      detail::expect(probe_, "ranks never fall", [&, rank = rank] { return previous <= rank; });
      previous = rank;
      const Vertex v = detail::other_end(rank, u);
      for (const Vertex end : {u, v}) {
        note_change(end);
        if (const Vertex evicted = mate(end); evicted != kNoVertex) release(evicted, unmatch(end));
      }
      matched_.pair(u, rank, work_);
    }
    candidates_.clear();
    rekey();
  }

  void rekey() {
    const auto scope = probe_.scope(kInfo.phase("rekey"));
    for (const auto& [v, old] : changed_) {
      const Rank now = matched_[v];
      work_.rekeyings += edges_.rekey_tail(v, detail::draw_of(std::min(old, now)), [&](Vertex w) {
        ++work_.neighbors_scanned;
        return detail::draw_of(std::min(now, matched_[w]));
      });
      is_changed_[v] = false;
    }
    changed_.clear();
  }

  Probe probe_;
  detail::RankedMates<Layout> matched_;
  typename Layout::EliminatorIndex edges_;
  std::vector<Candidate> candidates_;
  std::vector<std::pair<Vertex, Rank>> changed_;  // vertices, with their rank before this update
  std::vector<bool> is_changed_;
};

}  // namespace dynlab

// What the two random-rank matchings share.
#pragma once

#include <dynlab/algorithm.hpp>
#include <dynlab/detail/rank.hpp>

namespace dynlab::detail {

/// A matching, as the rank of each vertex's matched edge (k(v) in the article), or kInfinity.
template <class Layout>
class RankedMates {
 public:
  explicit RankedMates(Vertex vertices) : rank_(vertices, kInfinity) {}

  const Rank& operator[](Vertex v) const { return rank_[v]; }
  Vertex mate(Vertex v) const { return rank_[v] == kInfinity ? kNoVertex : other_end(rank_[v], v); }

  /// Matches v's edge of this rank. Both ends must be free.
  void pair(Vertex v, Rank rank, Ledger& work) {
    rank_[v] = rank_[other_end(rank, v)] = rank;
    ++work.matching_changes;
    work.extend_cascade();
  }

  /// Frees the matched vertex v and its mate.
  void split(Vertex v, Ledger& work) {
    rank_[mate(v)] = kInfinity;
    rank_[v] = kInfinity;
    ++work.matching_changes;
  }

 private:
  typename Layout::template Array<Rank> rank_;
};

}  // namespace dynlab::detail

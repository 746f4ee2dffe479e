// The trivial algorithms' neighborhoods as the article stores them.
#pragma once

#include <algorithm>
#include <vector>

#include <dynlab/types.hpp>

namespace dynlab::detail::paper {

class Lists {
 public:
  explicit Lists(Vertex vertices) : lists_(vertices) {}

  const std::vector<Vertex>& operator[](Vertex v) const { return lists_[v]; }
  const std::vector<Vertex>& peek(Vertex v) const { return lists_[v]; }
  std::size_t size(Vertex v) const { return lists_[v].size(); }
  void add(Vertex v, Vertex w) { lists_[v].push_back(w); }

  // The article does not say from which end it searches. Its times at equal degree, where the newest edge is
  // the one deleted, grow far more slowly with Δ than a search from the front would let them.
  void erase(Vertex v, Vertex w) { remove(v, std::find(lists_[v].rbegin(), lists_[v].rend(), w)); }

  void name_parts(const auto& parts) const { parts.add(lists_); }

 protected:
  void remove(Vertex v, auto place) {
    *place = lists_[v].back();
    lists_[v].pop_back();
  }

  std::vector<std::vector<Vertex>> lists_;
};

}  // namespace dynlab::detail::paper

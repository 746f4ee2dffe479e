// Adjacency alone. A solution has, for each vertex, the sum of its neighbors' fingerprints.
#pragma once

#include <dynlab/problem.hpp>

namespace dynlab {

template <>
struct Description<kBareGraph> {
  static constexpr const char* kVerified = "adjacency";

  static std::uint32_t fingerprint(Vertex w) { return detail::split_mix(0, w + std::uint64_t{1}) >> 32; }

  static Solution read(const auto& algorithm, const Graph& graph) {
    return per_vertex(graph, [&](Vertex v) {
      std::uint32_t sum = 0;
      for (const Vertex w : algorithm.neighbors(v)) sum += fingerprint(w);
      return sum;
    });
  }

  static Fault verify(const Graph& graph, const Solution& sums) {
    Solution expected(graph.vertices());
    for (const auto [u, v] : graph.edges()) {
      expected[u] += fingerprint(v);
      expected[v] += fingerprint(u);
    }
    for (Vertex v = 0; v < graph.vertices(); ++v) {
      if (sums[v] != expected[v]) return fault_at(v, "has the wrong neighbors");
    }
    return {};
  }
};

}  // namespace dynlab

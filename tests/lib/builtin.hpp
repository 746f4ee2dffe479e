#pragma once

#include "experiments/run/registry.hpp"

namespace dynlab::test {

inline const Registry kRegistry = builtin_algorithms();

/// For a problem whose solutions are read without the edges.
inline Solution solution_of(const detail::AnyAlgorithm& algorithm, Vertex vertices) {
  const detail::History none(vertices, {});
  return algorithm.solution({{vertices}, none, 0});
}

}  // namespace dynlab::test

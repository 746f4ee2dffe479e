#pragma once

#include <utility>

#include <dynlab/types.hpp>

namespace dynlab::detail {

/// Takes no branch: which end of a random edge comes first cannot be predicted.
inline std::pair<Vertex, Vertex> swap_if(bool condition, Vertex u, Vertex v) {
  const Vertex swap = (u ^ v) & -static_cast<Vertex>(condition);
  return {u ^ swap, v ^ swap};
}

}  // namespace dynlab::detail

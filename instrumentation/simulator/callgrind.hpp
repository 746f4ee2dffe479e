// Cache misses from callgrind: the fallback for the one-pass simulator, and its independent check.
#pragma once

#include <cstdint>

#include "instrumentation/simulator/simulator.hpp"

namespace dynlab::detail {

/// A bit set of the (phase, kind) pairs that a pass collects in. The empty set means the off probe.
using CallgrindPass = std::uint64_t;

inline CallgrindPass pass_of(std::uint32_t phase, std::uint32_t kind) {
  return CallgrindPass{1} << (phase * kKinds + kind);
}

/// The off probe, and no warm-up: callgrind would add the use of the warm-up's lines to that of the others.
inline constexpr CallgrindPass kColdPass = CallgrindPass{1} << 63;

const Simulator& callgrind_simulator();

}  // namespace dynlab::detail

// Cache misses from callgrind: the fallback for the one-pass simulator, and its independent check.
#pragma once

#include <cstdint>

#include <dynlab/profiler.hpp>

namespace dynlab::detail {

/// A bit set of the (phase, lane) pairs that a pass collects in. The empty set means the off probe.
using CallgrindPass = std::uint32_t;

inline CallgrindPass pass_of(std::uint32_t phase, std::uint32_t lane) {
  return CallgrindPass{1} << (phase * kLanes + lane);
}

/// The off probe, and no warm-up: callgrind would add the use of the warm-up's lines to that of the others.
inline constexpr CallgrindPass kColdPass = CallgrindPass{1} << 31;

void simulate_with_callgrind(Profile& profile, const SimulationOptions& options);

}  // namespace dynlab::detail

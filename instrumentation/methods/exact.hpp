// The `exact` method: counters are read at each scope's edges, and the cost of the reads is taken off.
#pragma once

#include <memory>
#include <vector>

#include "instrumentation/sources/source.hpp"

namespace dynlab::detail {

/// `clock_ticks`, as a group of one.
std::unique_ptr<Counters> open_clock();
double ns_per_clock_tick();

/// Splits each of `metrics`, which the counters count in that order; a null one is left out. One count is
/// `unit` of a total. Throws Unavailable if the counters are lost.
void split_exactly(const std::vector<Metric*>& metrics, Counters& counters, const Replay& replay,
                   const ProfileOptions& options, double seconds, double unit = 1);

}  // namespace dynlab::detail

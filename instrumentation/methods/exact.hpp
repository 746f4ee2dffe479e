// The `exact` method: counters are read at each scope's edges, and the cost of the reads is taken off.
#pragma once

#include <memory>
#include <vector>

#include "instrumentation/sources/source.hpp"

namespace dynlab::detail {

/// `clock_ticks`, as a group of one.
std::unique_ptr<Counters> open_clock();

/// Splits each of `metrics`, which the counters count in that order; a null one is left out. `ns_per_count`
/// is for a clock. Throws Unavailable if the counters are lost.
void split_exactly(const std::vector<Metric*>& metrics, Counters& counters, const Replay& replay,
                   const ProfileOptions& options, double seconds, std::optional<double> ns_per_count = {});
void split_time_exactly(Metric& time, const Replay& replay, const ProfileOptions& options, double seconds);

}  // namespace dynlab::detail

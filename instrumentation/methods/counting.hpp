// The passes for one group of events: their totals, and then their split by the method that can do it.
#pragma once

#include <string>
#include <vector>

#include "instrumentation/sources/events.hpp"

namespace dynlab::detail {

/// Fills in `metrics`, one for each event of the group. If the counters are lost it starts again, and in the
/// end leaves the metrics missing and returns the reason. `seconds` is the time of a pass with the off probe.
std::string count_group(const std::vector<Metric*>& metrics, const EventPlan& plan,
                        const std::vector<std::size_t>& group, const Replay& replay,
                        const ProfileOptions& options, double seconds);

}  // namespace dynlab::detail

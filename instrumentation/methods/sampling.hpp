// The `sample` method: an interrupt, from a timer or a counter's overflow, charges the current phase.
#pragma once

#include "instrumentation/sources/events.hpp"

namespace dynlab::detail {

/// `seconds` is the time of a pass with the off probe.
void sample_time(Metric& time, const Replay& replay, const ProfileOptions& options, double seconds);
/// Throws Unavailable if the counters are lost.
void sample_event(Metric& metric, const Replay& replay, const ProfileOptions& options, double seconds,
                  const Source& source, const PlannedEvent& event);

}  // namespace dynlab::detail

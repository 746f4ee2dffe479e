// The `sample` method: an interrupt, from a timer or a counter's overflow, charges the current phase.
#pragma once

#include "instrumentation/sources/events.hpp"

namespace dynlab::detail {

/// An interrupt causes misses of its own. With a shorter period they would set off the next one.
inline constexpr std::int32_t kShortestHardwarePeriod = 101;

/// Charges one sample to the current phase, if this thread is measuring. Safe in a signal handler.
void take_sample();
/// How many this thread takes meanwhile.
std::uint64_t samples_during(const std::function<void()>& work);
/// A signal whose handler is `take_sample`.
int sampling_signal();

/// `seconds` is the time of a pass with the off probe.
void sample_time(Metric& time, const Replay& replay, const ProfileOptions& options, double seconds);
/// Throws Unavailable if the counters are lost.
void sample_event(Metric& metric, const Replay& replay, const ProfileOptions& options, double seconds,
                  const Source& source, const PlannedEvent& event);

}  // namespace dynlab::detail

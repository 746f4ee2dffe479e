// An overflow's interrupt arrives some time after the miss, and charges whichever phase is open by then.
#pragma once

#include "instrumentation/sources/events.hpp"

namespace dynlab::detail {

/// How many of a short phase's misses are charged to what follows it.
struct Leak {
  std::string metric;
  std::string method;
  bool precise = false;
  std::optional<double> share;
  std::uint64_t samples = 0;
  std::string missing;
};

/// For the cache levels that "papi" or "perf" counts, by each way of splitting them. Throws Unavailable.
std::vector<Leak> measure_leaks(const std::string& source);

/// The part of the event that `method` finds outside phase 1 of `load`, where it all arises.
Leak measure_leak(const std::shared_ptr<const Source>& source, const PlannedEvent& event, const char* method,
                  const Replay& load);

/// A precise event has a record of its instruction, but the phase is only known at the interrupt. So whether
/// precision helps depends on the CPU, and an event loses it if it clearly leaks more with it.
void keep_precision_that_helps(EventPlan& plan);
bool precision_helps(const Leak& plain, const Leak& precise);

}  // namespace dynlab::detail

// Which source serves `--counters`, and what `auto` leaves to the simulator.
#pragma once

#include <string>
#include <vector>

#include "instrumentation/sources/events.hpp"

namespace dynlab::detail {

struct Choice {
  std::string source;
  EventPlan plan;
  std::vector<std::string> passed_over;  ///< why `auto` did not take the sources before this one
};

/// No `events` means every metric. Throws Unavailable.
Choice choose_source(const std::string& counters, const std::vector<std::string>& events);

}  // namespace dynlab::detail

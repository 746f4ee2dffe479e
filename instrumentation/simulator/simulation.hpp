// Cache misses from callgrind, for machines without counters.
#pragma once

#include <string>

#include <dynlab/profiler.hpp>

namespace dynlab::detail {

/// Why a simulated profile lacks the metric, until `simulate` has filled it in.
std::string why_not_simulated(const std::string& metric);

void simulate(Profile& profile, const SimulationOptions& options);

}  // namespace dynlab::detail

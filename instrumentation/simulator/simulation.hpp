// Cache misses from a simulator, for machines without counters.
#pragma once

#include <optional>
#include <string>

#include <dynlab/profiler.hpp>

namespace dynlab::detail {

bool is_modeled(const std::string& metric);
/// Why a simulated profile lacks the metric, until `simulate` has filled it in.
std::string why_not_simulated(const std::string& metric);

void simulate(Profile& profile, const SimulationOptions& options);

// For the two simulators.

/// Throws Unavailable if a level cannot be simulated.
void check_cache_model(const CacheModel& model);

/// Null if the metric was not asked for, or is the hardware's.
Metric* find_metric(Profile& profile, const std::string& name);
void set_simulated_total(Metric& metric, double total, const SimulationOptions& options);
void add_line_figure(Profile& profile, const std::string& name, const SimulationOptions& options,
                     std::optional<double> value, const std::string& why_not);

}  // namespace dynlab::detail

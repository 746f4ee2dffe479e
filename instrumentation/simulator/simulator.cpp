#include "instrumentation/simulator/simulator.hpp"

#include <algorithm>

namespace dynlab::detail {

Metric* find_metric(Profile& profile, const std::string& name) {
  const auto found = std::find_if(profile.metrics.begin(), profile.metrics.end(),
                                  [&](const Metric& metric) { return metric.name == name; });
  return found == profile.metrics.end() || found->source != "simulated" ? nullptr : &*found;
}

void set_simulated_total(Metric& metric, double total, const SimulationOptions& options) {
  metric = {.name = metric.name,
            .source = "simulated",
            .origin = options.model.describe(),
            .total = total,
            .note = metric.note};
}

void add_line_figure(Profile& profile, const std::string& name, const SimulationOptions& options,
                     std::optional<double> value, const std::string& why_not) {
  profile.metrics.push_back({.name = name,
                             .source = "simulated",
                             .origin = options.model.describe(),
                             .total = value,
                             .missing = value ? "line use is for the whole run only" : why_not});
}

}  // namespace dynlab::detail

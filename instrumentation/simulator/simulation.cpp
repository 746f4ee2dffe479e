#include "instrumentation/simulator/simulation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "instrumentation/api/simulation.hpp"
#include "instrumentation/simulator/callgrind.hpp"
#include "instrumentation/simulator/one_pass.hpp"

namespace dynlab::detail {
namespace {

constexpr const char* kNotYetSimulated = "simulated once, with repeat 0";

}  // namespace

void leave_unsimulated(Profile& profile, const SimulationOptions& options, const std::string& why) {
  profile.simulation_missing = why;
  for (Metric& metric : profile.metrics) {
    if (!metric.total && metric.missing == kNotYetSimulated) metric.missing = why;
  }
  if (!options.line_use) return;
  for (const char* name : {"l1d_bytes_used_per_line", "l1d_accesses_per_line", "llc_bytes_used_per_line",
                           "llc_accesses_per_line"}) {
    add_line_figure(profile, name, options, {}, why);
  }
}

SimulatorChoice choose_simulator(const std::string& wanted) {
  if (wanted == kCallgrind) return {kCallgrind, "it was asked for"};
  if (wanted != kOnePass && wanted != "auto") {
    throw Unavailable(fmt::format("the simulator is auto, one-pass or callgrind, not '{}'", wanted));
  }
  try {
    return {kOnePass, one_pass_program().path.string() + " runs here"};
  } catch (const Unavailable& error) {
    if (wanted == kOnePass) throw;
    return {kCallgrind, error.what()};
  }
}

bool is_modeled(const std::string& metric) { return metric != "cycles" && metric != "page_faults"; }

std::string why_not_simulated(const std::string& metric) {
  return is_modeled(metric) ? kNotYetSimulated : "the simulator does not model it";
}

void simulate(Profile& profile, const SimulationOptions& options) {
  profile.simulator = choose_simulator(options.simulator).name;
  try {
    profile.simulator == kOnePass ? simulate_in_one_pass(profile, options)
                                  : simulate_with_callgrind(profile, options);
  } catch (const Unavailable& error) {
    leave_unsimulated(profile, options, error.what());
  } catch (const std::runtime_error& error) {
    leave_unsimulated(profile, options, fmt::format("the simulation failed: {}", error.what()));
    throw std::runtime_error(profile.simulation_missing);
  }
}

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

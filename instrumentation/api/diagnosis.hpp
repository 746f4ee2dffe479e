// What can be measured on this machine, and whether it comes out right.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <dynlab/profiler.hpp>

namespace dynlab::detail {

struct MetricInfo {
  std::string name;
  std::string meaning;
  std::vector<std::string> papi_names;  ///< in the order to try them
  bool hardware = true;
};

const std::vector<MetricInfo>& metric_catalog();

struct PlannedEvent {
  std::string metric;
  std::string event;  ///< empty if no candidate works
  std::string native;
  std::string missing;
  bool hardware = true;
};

/// Tries each metric of the catalog with "papi" or "perf". Throws Unavailable.
std::vector<PlannedEvent> try_source(const std::string& name);

/// A hint on `perf_event_paranoid` if that stands in the way, and otherwise nothing.
std::string paranoid_hint();

/// "counted loop", "streaming scan", "pointer chase" or "60/30/10 split". A small one suits the simulator.
Replay known_kernel(const std::string& name, bool small);

struct SelfCheck {
  std::string kernel;
  std::string metric;
  std::string source;
  double expected = 0;
  double lowest = 0;
  double highest = 0;
  std::optional<double> measured;
  std::string missing;

  bool wrong() const { return measured && (*measured < lowest || *measured > highest); }
};

/// With `simulate_argument` and a kernel's name, the program must serve `known_kernel(name, true)`.
std::vector<SelfCheck> self_test(const std::string& counters, const std::string& simulate_argument,
                                 const std::string& simulator = "auto");

}  // namespace dynlab::detail

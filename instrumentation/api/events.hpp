// The metrics, and the events that may count them on this CPU.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace dynlab::detail {

struct Candidate {
  std::string event;
  std::string name;  ///< the maker's, of a raw event
  std::string counts;
  bool precise = false;
};

struct MetricInfo {
  std::string name;
  std::string meaning;
  std::vector<Candidate> candidates;  ///< in the order to try them
  bool hardware = true;
};

const std::vector<MetricInfo>& metric_catalog();

/// This CPU's family in the table of events.
std::string cpu_family();

/// Such as r4843: the number that the CPU's maker gives, in hexadecimal.
bool is_raw_event(std::string_view name);

struct Attempt {
  std::string event;
  std::optional<long long> count;  ///< in the trial
  std::string problem;
};

struct PlannedEvent {
  std::string metric;
  std::string event;  ///< empty if no candidate works
  std::string native;
  std::string counts;
  std::string missing;
  std::string cannot_sample;  ///< why not
  bool hardware = true;
  bool precise = false;
  bool seen_counting = false;
  bool simulated = false;  ///< it is left to the simulator, and `missing` says why if that was not asked for
  std::vector<Attempt> attempts;
};

struct SourceTrial {
  std::vector<PlannedEvent> events;
  std::vector<std::vector<std::size_t>> groups;  ///< of events that are counted in one pass
};

/// Tries each metric of the catalog with "papi" or "perf". Throws Unavailable.
SourceTrial try_source(const std::string& name);

/// A hint on `perf_event_paranoid` if that stands in the way, and otherwise nothing.
std::string paranoid_hint();

// For bug reports. What cannot be read is left out.
using Facts = std::map<std::string, std::string>;
Facts kernel_facts();
Facts papi_facts();

}  // namespace dynlab::detail

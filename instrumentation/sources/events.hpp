// Event discovery. Libraries and kernels claim events that they cannot count, so each is tried.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "instrumentation/sources/event_table.hpp"
#include "instrumentation/sources/source.hpp"

namespace dynlab::detail {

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

/// Which event serves each metric, and which of them can be counted in one pass.
struct EventPlan {
  std::vector<PlannedEvent> events;
  std::vector<std::vector<std::size_t>> groups;
  std::shared_ptr<const Source> source;

  std::vector<std::string> names(const std::vector<std::size_t>& group) const;
};

/// Null if the name is not a metric's.
const MetricInfo* find_in(const std::vector<MetricInfo>& catalog, const std::string& name);
std::vector<std::string> metric_names();

/// Finds out by trial. A metric gets its first event that can also be sampled, or else its first that counts,
/// so that both methods have the same one. A name outside the catalog is taken as an event of the source.
EventPlan plan_events(std::shared_ptr<const Source> source, const std::vector<std::string>& wanted,
                      const std::vector<MetricInfo>& catalog = metric_catalog());

}  // namespace dynlab::detail

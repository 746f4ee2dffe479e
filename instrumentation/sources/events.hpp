// Event discovery. Libraries and kernels claim events that they cannot count, so each is tried.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "instrumentation/sources/source.hpp"

namespace dynlab::detail {

/// Which event serves each metric, and which of them can be counted in one pass.
struct EventPlan {
  std::shared_ptr<const Source> source;
  std::vector<PlannedEvent> events;
  std::vector<std::vector<std::size_t>> groups;

  std::vector<std::string> names(const std::vector<std::size_t>& group) const;
};

/// Finds out by trial. A name outside the catalog is taken as an event of the source.
EventPlan plan_events(std::shared_ptr<const Source> source, const std::vector<std::string>& wanted,
                      const std::vector<MetricInfo>& catalog = metric_catalog());

}  // namespace dynlab::detail

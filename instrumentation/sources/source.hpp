// What PAPI and perf_event_open have in common.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include <dynlab/profiler.hpp>

#include "instrumentation/api/diagnosis.hpp"

namespace dynlab::detail {

/// Running counters of the calling thread, which must also be the one to read and destroy them.
class Counters {
 public:
  virtual ~Counters() = default;
  virtual void read(std::span<long long> values) = 0;
};

/// No group is larger: CPUs have fewer free counters than they report.
inline constexpr std::size_t kMaxGroupSize = 5;

class Source {
 public:
  virtual ~Source() = default;
  virtual std::vector<std::string> candidates(const MetricInfo& metric) const = 0;
  /// What the event is on this CPU.
  virtual std::string native_name(const std::string& event) const = 0;
  /// With a period, the first event calls `take_sample` whenever it has counted so many. Throws Unavailable.
  virtual std::unique_ptr<Counters> open(const std::vector<std::string>& events,
                                         std::int32_t period) const = 0;
};

/// These two throw Unavailable.
std::shared_ptr<const Source> papi_source();
std::shared_ptr<const Source> perf_source();

}  // namespace dynlab::detail

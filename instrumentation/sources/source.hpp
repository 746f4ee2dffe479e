// What PAPI and perf_event_open have in common.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include <dynlab/profile.hpp>

#include "instrumentation/sources/kernel_settings.hpp"

namespace dynlab::detail {

/// Running counters of the calling thread, which must also be the one to read and destroy them.
class Counters {
 public:
  virtual ~Counters() = default;
  /// Throws Unavailable if the counters were taken away.
  virtual void read(std::span<long long> values) = 0;
};

/// An interrupt causes misses of its own. With a shorter period they would set off the next one.
inline constexpr std::int32_t kShortestHardwarePeriod = 101;

struct Sampling {
  std::int32_t period = 0;  ///< the first event calls `take_sample` whenever it has counted so many
  bool precise = false;
};

inline constexpr const char* kCountersTaken =
    "the counters are taken, perhaps by the NMI watchdog or another profiler";
inline constexpr int kAttemptsAtCounters = 3;

/// No group is larger: CPUs have fewer free counters than they report.
inline constexpr std::size_t kMaxGroupSize = 5;

class Source {
 public:
  virtual ~Source() = default;
  /// Whether the name is of a kind that this source takes.
  virtual bool takes(const std::string& event) const = 0;
  /// What the event is on this CPU.
  virtual std::string native_name(const std::string& event) const = 0;
  /// Throws Unavailable.
  std::unique_ptr<Counters> open(const std::vector<std::string>& events) const { return open(events, {}); }
  virtual std::unique_ptr<Counters> open(const std::vector<std::string>& events, Sampling sampling) const = 0;
};

/// These two throw Unavailable.
std::shared_ptr<const Source> papi_source();
std::shared_ptr<const Source> perf_source();

Facts papi_facts();

/// The same source, which also takes sums of events such as "r4843+r4859".
std::shared_ptr<const Source> with_sums(std::shared_ptr<const Source> source);

inline std::shared_ptr<const Source> source_named(const std::string& name) {
  return with_sums(name == "papi" ? papi_source() : perf_source());
}

}  // namespace dynlab::detail

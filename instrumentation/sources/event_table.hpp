// Which event stands for each metric on each family of CPUs, and what it counts there.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "instrumentation/system/cpus.hpp"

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

/// Bits, so that a row can serve several.
enum Family : unsigned {
  kBroadwell = 1 << 0,
  kSkylake = 1 << 1,
  kSapphireRapids = 1 << 2,
  kZen1 = 1 << 3,
  kZen2To4 = 1 << 4,
  kZen5 = 1 << 5,
  kArm = 1 << 6,
  kOtherFamily = 1 << 7,
  kAnyFamily = 2 * kOtherFamily - 1,
};

Family family_of(const CpuInfo& cpu);
std::string_view family_name(Family family);

struct EventRow {
  std::string_view metric;
  unsigned families;
  std::string_view event;  ///< as PAPI spells it; `perf` takes the raw and the perf:: ones; + adds
  std::string_view name;   ///< the maker's, of a raw one
  std::string_view counts;
  bool precise = false;  ///< whether the CPU can sample it at the instruction that caused it
};

/// A metric's rows stand in the order to try them.
std::span<const EventRow> event_table();

}  // namespace dynlab::detail

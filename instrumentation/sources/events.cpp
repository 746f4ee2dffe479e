#include "instrumentation/sources/events.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <array>

#include "instrumentation/api/system.hpp"

namespace dynlab::detail {
namespace {

// Causes some of every event in the catalog: fresh pages, scattered reads, and branches that look random.
void provoke_events() {
  constexpr std::size_t kBytes = 2 << 20;
  void* const pages = mmap(nullptr, kBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) throw std::bad_alloc();  // NOLINT(performance-no-int-to-ptr)
  madvise(pages, kBytes, MADV_NOHUGEPAGE);
  auto* const bytes = static_cast<volatile char*>(pages);
  std::uint32_t state = 1;
  for (int i = 0; i < 4096; ++i) {
    state = state * 1664525 + 1013904223;
    const std::size_t at = (state >> 8) % kBytes;
    bytes[at] =
        static_cast<char>(bytes[at] | 1);  // the load comes first, since some TLB events ignore stores
#ifdef __x86_64__
    __builtin_ia32_clflush(static_cast<char*>(pages) + at);  // misses even a last level that holds it all
    __builtin_ia32_mfence();
#endif
    if (bytes[at] != 0 && (state >> 31) != 0) bytes[at] = 2;
  }
  munmap(pages, kBytes);
}

// Throws Unavailable unless the events count together.
void try_events(const Source& source, const std::vector<std::string>& events, bool must_count) {
  std::array<long long, kMaxGroupSize> before{};
  std::array<long long, kMaxGroupSize> after{};
  const auto counters = source.open(events, 0);
  counters->read(before);
  if (must_count) provoke_events();
  counters->read(after);
  if (must_count && after[events.size() - 1] == before[events.size() - 1]) {
    throw Unavailable("it opens, but counts nothing");
  }
}

PlannedEvent resolve(const Source& source, const MetricInfo& metric, bool must_count) {
  PlannedEvent planned{
      .metric = metric.name, .missing = "this source has no such event", .hardware = metric.hardware};
  for (const std::string& event : source.candidates(metric)) {
    try {
      try_events(source, {event}, must_count);
      return {metric.name, event, source.native_name(event), "", metric.hardware};
    } catch (const Unavailable& error) {
      planned.missing = error.what();
    }
  }
  return planned;
}

bool fits(const EventPlan& plan, std::vector<std::size_t> group, std::size_t event, bool must_count) {
  // One software event would turn every read of the group into a system call.
  if (group.size() == kMaxGroupSize || plan.events[group[0]].hardware != plan.events[event].hardware) {
    return false;
  }
  group.push_back(event);
  try {
    try_events(*plan.source, plan.names(group), must_count);
    return true;
  } catch (const Unavailable&) {
    return false;
  }
}

}  // namespace

// perf::CACHE-MISSES is no fall-back for llc_misses: on AMD's Zen it is reported to count another level.
const std::vector<MetricInfo>& metric_catalog() {
  static const std::vector<MetricInfo> catalog{
      {"cycles", "CPU cycles in user mode", {"PAPI_TOT_CYC", "perf::CYCLES"}},
      {"instructions", "instructions retired", {"PAPI_TOT_INS", "perf::INSTRUCTIONS"}},
      {"l1d_misses", "first-level data cache misses", {"PAPI_L1_DCM", "perf::L1-DCACHE-LOAD-MISSES"}},
      {"l2_misses", "second-level data cache misses", {"PAPI_L2_DCM"}},
      {"llc_misses", "last-level cache misses", {"PAPI_L3_TCM", "perf::LLC-LOAD-MISSES"}},
      {"dtlb_misses", "data TLB misses", {"PAPI_TLB_DM", "perf::DTLB-LOAD-MISSES"}},
      {"branch_misses", "mispredicted branches", {"PAPI_BR_MSP", "perf::BRANCH-MISSES"}},
      {"page_faults", "page faults, counted by the kernel", {"perf::PAGE-FAULTS"}, false},
  };
  return catalog;
}

std::vector<std::string> EventPlan::names(const std::vector<std::size_t>& group) const {
  std::vector<std::string> result;
  result.reserve(group.size());
  for (const std::size_t index : group) result.push_back(events[index].event);
  return result;
}

EventPlan plan_events(std::shared_ptr<const Source> source, const std::vector<std::string>& wanted,
                      const std::vector<MetricInfo>& catalog) {
  const Pin pin;
  EventPlan plan{.source = std::move(source)};
  for (const std::string& name : wanted) {
    const auto listed =
        std::find_if(catalog.begin(), catalog.end(), [&](const MetricInfo& m) { return m.name == name; });
    // The trial cannot provoke an arbitrary event, so zero is a fair count for one.
    const bool known = listed != catalog.end();
    plan.events.push_back(resolve(*plan.source, known ? *listed : MetricInfo{name, "", {name}}, known));
    if (plan.events.back().event.empty()) continue;

    const std::size_t index = plan.events.size() - 1;
    const auto group = std::find_if(plan.groups.begin(), plan.groups.end(),
                                    [&](const auto& members) { return fits(plan, members, index, known); });
    (group == plan.groups.end() ? plan.groups.emplace_back() : *group).push_back(index);
  }
  return plan;
}

std::vector<PlannedEvent> try_source(const std::string& name) {
  std::vector<std::string> metrics;
  for (const MetricInfo& metric : metric_catalog()) metrics.push_back(metric.name);
  return plan_events(name == "papi" ? papi_source() : perf_source(), metrics).events;
}

}  // namespace dynlab::detail

#include "instrumentation/sources/events.hpp"

#include <fmt/format.h>
#include <sys/mman.h>

#include <algorithm>
#include <array>

#include "instrumentation/passes/kernels.hpp"
#include "instrumentation/passes/samples.hpp"
#include "instrumentation/system/cpus.hpp"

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
        static_cast<char>(bytes[at] | 1);        // the load comes first, since some TLB events ignore stores
    flush_line(static_cast<char*>(pages) + at);  // misses even a last level that holds it all
    finish_memory_accesses();
    if (bytes[at] != 0 && (state >> 31) != 0) bytes[at] = 2;
  }
  munmap(pages, kBytes);
}

bool counters_were_taken(std::string_view problem) { return problem == kCountersTaken; }

// A loss of the counters says nothing of the event, and must not decide the plan of a whole sweep.
auto despite_losses(const auto& trial) {
  for (int attempt = 1;; ++attempt) {
    try {
      return trial();
    } catch (const Unavailable& error) {
      if (attempt == kAttemptsAtCounters || !counters_were_taken(error.what())) throw;
    }
  }
}

// What the last of the events counts in the trial. Throws Unavailable unless they open together.
long long trial_count(const Source& source, const std::vector<std::string>& events) {
  return despite_losses([&] {
    std::array<long long, kMaxGroupSize> before{};
    std::array<long long, kMaxGroupSize> after{};
    const auto counters = source.open(events);
    counters->read(before);
    provoke_events();
    counters->read(after);
    return after[events.size() - 1] - before[events.size() - 1];
  });
}

// Some virtual machines count an event and deliver none of its overflows, so those are awaited too.
std::string why_not_sampled(const Source& source, const std::string& event, long long count, bool precise) {
  constexpr long long kOverflows = 4;
  const bool provoked = count >= kOverflows * kShortestHardwarePeriod;
  const auto period = static_cast<std::int32_t>(provoked ? std::min(count / kOverflows, 1LL << 30) : 1 << 30);
  try {
    return despite_losses([&]() -> std::string {
      const auto counters = source.open({event}, {period, precise});
      // One trial may have far fewer events than another.
      for (int trial = 0; trial < 4; ++trial) {
        if (!provoked || samples_during(provoke_events) != 0) return "";
      }
      std::array<long long, kMaxGroupSize> ignored{};
      counters->read(ignored);  // lost counters are silent too
      return "its overflows raise no interrupt";
    });
  } catch (const Unavailable& error) {
    return error.what();
  }
}

std::string all_problems(const std::vector<Attempt>& attempts) {
  if (attempts.empty()) return "this source has no such event on this CPU";
  std::string text;
  for (std::size_t i = 0; i < attempts.size(); ++i) {
    const bool same_next = i + 1 < attempts.size() && attempts[i + 1].problem == attempts[i].problem;
    text += attempts[i].event + (same_next ? ", " : ": " + attempts[i].problem + "; ");
  }
  const bool all_same = std::all_of(attempts.begin(), attempts.end(), [&](const Attempt& other) {
    return other.problem == attempts[0].problem;
  });
  return all_same ? attempts[0].problem : text.substr(0, text.size() - 2);
}

// The trial cannot provoke an arbitrary event, so zero is a fair count unless it `must_count`.
PlannedEvent resolve(const Source& source, const MetricInfo& metric, bool must_count) {
  PlannedEvent planned{.metric = metric.name, .hardware = metric.hardware};
  for (const Candidate& candidate : metric.candidates) {
    if (!source.takes(candidate.event)) continue;
    Attempt& attempt = planned.attempts.emplace_back(Attempt{candidate.event});
    try {
      attempt.count = trial_count(source, {candidate.event});
      if (must_count && attempt.count == 0) throw Unavailable("it opens, but counts nothing");
    } catch (const Unavailable& error) {
      attempt.problem = error.what();
      if (counters_were_taken(attempt.problem)) break;  // the next event would be chosen by chance
      continue;
    }
    attempt.problem = why_not_sampled(source, candidate.event, *attempt.count, false);
    const bool sampled = attempt.problem.empty();
    if (!sampled && !planned.event.empty()) continue;
    planned.event = candidate.event;
    planned.native = candidate.name.empty() ? source.native_name(candidate.event)
                                            : fmt::format("{} ({})", candidate.name, candidate.event);
    planned.counts = candidate.counts;
    planned.cannot_sample = attempt.problem;
    planned.seen_counting = attempt.count != 0;
    planned.precise = sampled && candidate.precise &&
                      why_not_sampled(source, candidate.event, *attempt.count, true).empty();
    if (sampled) break;
  }
  if (planned.event.empty()) planned.missing = all_problems(planned.attempts);
  return planned;
}

bool fits(const EventPlan& plan, std::vector<std::size_t> group, std::size_t event) {
  // One software event would turn every read of the group into a system call.
  if (group.size() == kMaxGroupSize || plan.events[group[0]].hardware != plan.events[event].hardware) {
    return false;
  }
  group.push_back(event);
  try {
    return trial_count(*plan.source, plan.names(group)) != 0 || !plan.events[event].seen_counting;
  } catch (const Unavailable&) {
    return false;
  }
}

}  // namespace

const MetricInfo* find_in(const std::vector<MetricInfo>& catalog, const std::string& name) {
  const auto found = std::find_if(catalog.begin(), catalog.end(),
                                  [&](const MetricInfo& metric) { return metric.name == name; });
  return found == catalog.end() ? nullptr : &*found;
}

std::vector<std::string> metric_names() {
  std::vector<std::string> names;
  for (const MetricInfo& metric : metric_catalog()) names.push_back(metric.name);
  return names;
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
    const MetricInfo* const listed = find_in(catalog, name);
    const MetricInfo unlisted{name, "", {{name}}};
    plan.events.push_back(resolve(*plan.source, listed != nullptr ? *listed : unlisted, listed != nullptr));
    if (plan.events.back().event.empty()) continue;

    const std::size_t index = plan.events.size() - 1;
    const auto group = std::find_if(plan.groups.begin(), plan.groups.end(),
                                    [&](const auto& members) { return fits(plan, members, index); });
    (group == plan.groups.end() ? plan.groups.emplace_back() : *group).push_back(index);
  }
  return plan;
}

}  // namespace dynlab::detail

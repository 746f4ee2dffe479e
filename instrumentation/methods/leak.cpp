#include "instrumentation/methods/leak.hpp"

#include "instrumentation/methods/counting.hpp"
#include "instrumentation/passes/kernels.hpp"
#include "instrumentation/passes/timing.hpp"
#include "instrumentation/system/cpus.hpp"

namespace dynlab::detail {
namespace {

PlannedEvent without_precision(PlannedEvent event) {
  event.precise = false;
  return event;
}

}  // namespace

Leak measure_leak(const std::shared_ptr<const Source>& source, const PlannedEvent& event, const char* method,
                  const Replay& load) {
  const Pin pin;
  const EventPlan plan{{event}, {{0}}, source};
  const ProfileOptions options{.method = method, .sample_rate = 4000, .samples = 1000, .pooling_patience = 4};
  Metric metric{.name = event.metric};
  count_group({&metric}, plan, {0}, load, options, time_pass(load));
  Leak leak{event.metric, method, event.precise, {}, metric.samples, metric.missing};
  if (metric.total == 0.0) {
    leak.missing = "the event did not count the kernel's misses";
  } else if (metric.shares) {
    leak.share = 1 - (*metric.shares)[1][0];
  }
  return leak;
}

bool precision_helps(const Leak& plain, const Leak& precise) {
  constexpr double kChance = 0.06;  // about three standard errors of the difference
  return !plain.share || (precise.share && *precise.share <= *plain.share + kChance);
}

void keep_precision_that_helps(EventPlan& plan) {
  for (PlannedEvent& event : plan.events) {
    if (!event.precise) continue;
    const Replay load = leak_load();
    event.precise = precision_helps(measure_leak(plan.source, without_precision(event), "sample", load),
                                    measure_leak(plan.source, event, "sample", load));
  }
}

std::vector<Leak> measure_leaks(const std::string& source) {
  const EventPlan plan = plan_events(source_named(source), {"l1d_misses", "llc_misses"});
  const Replay load = leak_load();
  std::vector<Leak> leaks;
  for (const PlannedEvent& event : plan.events) {
    if (event.event.empty()) continue;
    leaks.push_back(event.cannot_sample.empty()
                        ? measure_leak(plan.source, without_precision(event), "sample", load)
                        : Leak{.metric = event.metric, .method = "sample", .missing = event.cannot_sample});
    if (event.precise) leaks.push_back(measure_leak(plan.source, event, "sample", load));
    leaks.push_back(measure_leak(plan.source, without_precision(event), "exact", load));
  }
  return leaks;
}

}  // namespace dynlab::detail

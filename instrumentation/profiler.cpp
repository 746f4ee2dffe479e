#include <dynlab/profiler.hpp>

#include <fmt/format.h>

#include <algorithm>

#include "instrumentation/api/system.hpp"
#include "instrumentation/api/timing.hpp"
#include "instrumentation/methods/exact.hpp"
#include "instrumentation/methods/sampling.hpp"
#include "instrumentation/simulator/simulation.hpp"
#include "instrumentation/simulator/valgrind.hpp"

namespace dynlab {
namespace detail {

namespace {

bool in_catalog(const std::string& name) {
  const auto& catalog = metric_catalog();
  return std::any_of(catalog.begin(), catalog.end(), [&](const MetricInfo& m) { return m.name == name; });
}

// Throws Unavailable unless the source can serve. For `auto`, software events alone are not enough.
EventPlan plan_for(const std::string& source, const std::vector<std::string>& wanted, bool chosen_by_name) {
  if (source == "simulated" || source == "none") {
    if (source == "simulated") valgrind_version();
    EventPlan plan;
    for (const std::string& name : wanted) {
      if (!in_catalog(name)) throw Unavailable(fmt::format("{} is not a metric, so it needs PAPI", name));
      const std::string missing = source == "none" ? "no counter source" : why_not_simulated(name);
      plan.events.push_back({.metric = name, .missing = missing});
    }
    return plan;
  }
  EventPlan plan = plan_events(source == "papi" ? papi_source() : perf_source(), wanted);
  const auto& events = plan.events;
  const bool software_will_do =
      chosen_by_name || std::none_of(events.begin(), events.end(), [](const auto& e) { return e.hardware; });
  for (const PlannedEvent& event : events) {
    if (event.event.empty() && !in_catalog(event.metric)) {
      throw Unavailable(fmt::format("cannot count {}: {}", event.metric, event.missing));
    }
  }
  for (const PlannedEvent& event : events) {
    if (!event.event.empty() && (event.hardware || software_will_do)) return plan;
  }
  const auto failed =
      std::find_if(events.begin(), events.end(), [](const auto& e) { return e.event.empty(); });
  throw Unavailable(failed->missing);
}

void measure_group(const std::vector<std::size_t>& group, const EventPlan& plan, const Replay& replay,
                   const ProfileOptions& options, double seconds, Profile& profile) {
  std::vector<Metric*> metrics;
  metrics.reserve(group.size());
  for (const std::size_t event : group) metrics.push_back(&profile.metrics[1 + event]);
  const auto attempt = [&](const std::vector<Metric*>& affected, const auto& step) {
    try {
      step();
    } catch (const Unavailable& error) {
      for (Metric* metric : affected) metric->missing = error.what();
    }
  };

  attempt(metrics, [&] {
    const auto counters = plan.source->open(plan.names(group), 0);
    std::array<long long, kMaxGroupSize> before{};
    std::array<long long, kMaxGroupSize> after{};
    start_afresh();
    replay.off(OffProbe{}, [&](const std::function<void()>& work) {
      counters->read(before);
      work();
      counters->read(after);
    });
    for (std::size_t i = 0; i < group.size(); ++i) {
      if (after[i] < before[i]) {
        metrics[i]->missing = "this derived event came out negative";
      } else {
        metrics[i]->total = static_cast<double>(after[i] - before[i]);
      }
    }
    if (options.method == "exact") split_exactly(metrics, *counters, replay, options, seconds);
  });
  for (std::size_t i = 0; i < group.size(); ++i) {
    if (metrics[i]->total && options.method == "sample") {
      attempt({metrics[i]}, [&] {
        sample_event(*metrics[i], replay, options, seconds, *plan.source, plan.events[group[i]]);
      });
    }
  }
}

}  // namespace
}  // namespace detail

const Metric& Profile::operator[](const std::string& name) const {
  const auto found =
      std::find_if(metrics.begin(), metrics.end(), [&](const auto& m) { return m.name == name; });
  if (found == metrics.end()) throw std::out_of_range("the profile has no metric " + name);
  return *found;
}

Profiler::Profiler(ProfileOptions options) : options_(std::move(options)) {
  if (options_.method != "sample" && options_.method != "exact") {
    throw Unavailable(fmt::format("the method is sample or exact, not '{}'", options_.method));
  }
  if (!(options_.sample_rate >= 1 && options_.sample_rate <= 20'000) || options_.exact_every == 0) {
    throw Unavailable("the sample rate must be from 1 to 20000, and exact-every at least 1");
  }
  std::vector<std::string> wanted = options_.events;
  if (wanted.empty()) {
    for (const auto& metric : detail::metric_catalog()) wanted.push_back(metric.name);
  }
  const bool automatic = options_.counters == "auto";
  for (const char* source : {"papi", "perf", "simulated", "none"}) {
    if (!automatic && options_.counters != source) continue;
    try {
      plan_ = std::make_shared<const detail::EventPlan>(detail::plan_for(source, wanted, !automatic));
      source_ = source;
      return;
    } catch (const Unavailable& error) {
      passed_over_.push_back(fmt::format("{}: {}", source, error.what()));
    }
  }
  if (passed_over_.empty()) throw Unavailable(fmt::format("unknown counter source '{}'", options_.counters));
  throw Unavailable("cannot use " + passed_over_.front());
}

Profile Profiler::measure(const Replay& replay, std::optional<double> known_seconds) const {
  const detail::Pin pin;
  Profile profile{.source = source_, .method = options_.method};
  if (!replay.simulator_counts_entries) profile.entries = detail::count_entries(replay);
  const double seconds = known_seconds ? *known_seconds : detail::time_pass(replay);

  Metric time{.name = "time", .source = "timer", .total = seconds * 1e9};
  if (options_.method == "sample") {
    try {
      detail::sample_time(time, replay, options_, seconds);
    } catch (const Unavailable& error) {
      time.missing = error.what();
    }
  } else {
    detail::split_exactly({&time}, *detail::open_clock(), replay, options_, seconds,
                          detail::ns_per_clock_tick());
  }
  profile.metrics.push_back(time);
  for (const detail::PlannedEvent& event : plan_->events) {
    profile.metrics.push_back(
        {.name = event.metric, .source = source_, .origin = event.native, .missing = event.missing});
  }
  for (const auto& group : plan_->groups) {
    detail::measure_group(group, *plan_, replay, options_, seconds, profile);
  }
  return profile;
}

void Profiler::simulate(Profile& profile, const SimulationOptions& options) const {
  if (source_ == "simulated") detail::simulate(profile, options);
}

}  // namespace dynlab

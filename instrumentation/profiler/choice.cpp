#include "instrumentation/profiler/choice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "instrumentation/simulator/simulation.hpp"
#include "instrumentation/simulator/valgrind.hpp"
#include "instrumentation/sources/event_table.hpp"
#include "instrumentation/sources/source.hpp"

namespace dynlab::detail {
namespace {

using Names = std::vector<std::string>;

bool is_metric(const std::string& name) { return find_in(metric_catalog(), name) != nullptr; }
bool is_lacking(const PlannedEvent& event) { return event.event.empty(); }

EventPlan plan_without_counters(const Names& wanted, bool simulated) {
  if (simulated) valgrind_version();
  EventPlan plan;
  for (const std::string& name : wanted) {
    if (!is_metric(name)) throw Unavailable(fmt::format("{} is not a metric, so it needs PAPI", name));
    plan.events.push_back(
        {.metric = name, .missing = simulated ? "" : "no counter source", .simulated = simulated});
  }
  return plan;
}

// Throws Unavailable unless the source counts all that is wanted, or some hardware event. For `auto` that
// need not be a wanted one, since the simulator fills in.
EventPlan plan_for(const std::string& source, const Names& wanted, bool chosen_by_name) {
  if (source == "simulated" || source == "none") return plan_without_counters(wanted, source == "simulated");
  EventPlan plan = plan_events(source_named(source), wanted);
  const auto& events = plan.events;
  for (const PlannedEvent& event : events) {
    if (is_lacking(event) && !is_metric(event.metric)) {
      throw Unavailable(fmt::format("cannot count {}: {}", event.metric, event.missing));
    }
  }
  const auto lacking = std::find_if(events.begin(), events.end(), is_lacking);
  if (lacking == events.end() ||
      std::any_of(events.begin(), events.end(), [](const auto& e) { return e.hardware && !is_lacking(e); }))
    return plan;
  if (!chosen_by_name && !is_lacking(plan_events(plan.source, {"cycles"}).events[0])) return plan;
  throw Unavailable(fmt::format("cannot count {}: {}", lacking->metric, lacking->missing));
}

void take_perf_if_it_has_more(Choice& choice, const Names& wanted) {
  const auto lacking = [](const EventPlan& plan) {
    return std::count_if(plan.events.begin(), plan.events.end(), is_lacking);
  };
  if (lacking(choice.plan) == 0) return;
  try {
    EventPlan plan = plan_for("perf", wanted, false);
    if (lacking(plan) < lacking(choice.plan))
      choice = {"perf", std::move(plan), {"papi: it counts fewer of the metrics than perf"}};
  } catch (const Unavailable&) {
    // PAPI stays, with what it has.
  }
}

void fill_from_simulator(EventPlan& plan) {
  const auto fillable = [](const PlannedEvent& e) { return is_lacking(e) && is_modeled(e.metric); };
  if (std::none_of(plan.events.begin(), plan.events.end(), fillable)) return;
  std::string problem;
  try {
    valgrind_version();
  } catch (const Unavailable& error) {
    problem = error.what();
  }
  for (PlannedEvent& event : plan.events) {
    if (!fillable(event)) continue;
    event.simulated = problem.empty();
    event.missing = event.simulated
                        ? "left to the simulator, since no hardware event counts it: " + event.missing
                        : fmt::format("{}; and it cannot be simulated: {}", event.missing, problem);
  }
}

}  // namespace

Choice choose_source(const std::string& counters, const Names& events) {
  const Names wanted = events.empty() ? metric_names() : events;
  const bool automatic = counters == "auto";
  Choice choice;
  for (const char* source : {"papi", "perf", "simulated", "none"}) {
    if (!choice.source.empty() || (!automatic && counters != source)) continue;
    try {
      choice.plan = plan_for(source, wanted, !automatic);
      choice.source = source;
    } catch (const Unavailable& error) {
      choice.passed_over.push_back(fmt::format("{}: {}", source, error.what()));
    }
  }
  if (choice.source.empty()) {
    throw Unavailable(choice.passed_over.empty() ? fmt::format("unknown counter source '{}'", counters)
                                                 : "cannot use " + choice.passed_over.front());
  }
  if (automatic && choice.source == "papi") take_perf_if_it_has_more(choice, wanted);
  if (automatic && choice.plan.source != nullptr) fill_from_simulator(choice.plan);
  return choice;
}

}  // namespace dynlab::detail

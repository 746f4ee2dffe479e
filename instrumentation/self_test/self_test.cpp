#include "instrumentation/self_test/self_test.hpp"

#include <algorithm>

#include <dynlab/profiler.hpp>

#include "instrumentation/passes/kernels.hpp"
#include "instrumentation/profiler/choice.hpp"

namespace dynlab::detail {
namespace {

struct KnownCount {
  const char* metric;
  double expected;
  double low;  // as factors
  double high;
};

class SelfTest {
 public:
  SelfTest(const std::string& counters, const std::string& simulate_argument, const std::string& simulator)
      : choice_(choose_source(counters, {})), simulate_argument_(simulate_argument), simulator_(simulator) {}

  std::vector<SelfCheck> run() {
    if (counted_loop(1)) check_counts("counted loop", {{"instructions", 2.0 * kLoopTurns, 0.99, 1.01}});
    // Real prefetchers fill the first level ahead of a scan, and CPUs differ in whether that is a miss.
    // Page walks add real misses to a chase.
    const bool small = is_small();
    const double high = small ? 1.02 : 2.5;
    const auto lines = static_cast<double>(line_count(small));
    const auto steps = static_cast<double>(chase_steps(small));
    check_counts("streaming scan", {{"l1d_misses", lines, small ? 0.98 : 0.01, high}});
    check_counts("pointer chase",
                 {{"l1d_misses", steps, 0.95, high}, {"llc_misses", steps, small ? 0.95 : 0.5, high}});
    check_sampled_split();
    return checks_;
  }

 private:
  bool is_small() const { return choice_.plan.source == nullptr; }

  // Why the source does not give the metric, if it does not.
  std::string lack_of(const std::string& metric) const {
    const auto& events = choice_.plan.events;
    return std::find_if(events.begin(), events.end(), [&](const auto& e) { return e.metric == metric; })
        ->missing;
  }

  // A kernel takes up to 512 MiB, so it is made only if there is something to count.
  void check_counts(const std::string& kernel, const std::vector<KnownCount>& counts) {
    std::vector<std::string> events;
    for (const KnownCount& count : counts) {
      if (lack_of(count.metric).empty()) events.emplace_back(count.metric);
    }
    Profile profile;
    if (!events.empty()) {
      const Profiler profiler({.counters = choice_.source, .method = "exact", .events = events});
      profile = profiler.measure(known_kernel(kernel, is_small()));
      profiler.simulate(profile, {.model = CacheModel::parse("32K:8,128K:8,256K:8"),
                                  .arguments = {simulate_argument_, kernel},
                                  .simulator = simulator_});
    }
    for (const auto& [name, expected, low, high] : counts) {
      const Metric metric = lack_of(name).empty() ? profile[name] : Metric{.missing = lack_of(name)};
      checks_.push_back({kernel, name, choice_.source, expected, expected * low, expected * high,
                         metric.total, metric.total ? "" : metric.missing});
    }
  }

  // The limits are five standard errors away, and a busy machine gets the time to collect the samples.
  void check_sampled_split() {
    const char* const event = lack_of("cycles").empty() ? "cycles" : "instructions";
    const bool counts = !is_small() && lack_of(event).empty();
    const Profiler profiler({.counters = counts ? choice_.source : "none",
                             .events = {event},
                             .sample_rate = 4000,
                             .samples = 2500,
                             .pooling_patience = 20});
    const Profile profile = profiler.measure(known_kernel("60/30/10 split", is_small()));
    for (const Metric& metric : profile.metrics) {
      if (metric.name != "time" && !counts) continue;
      SelfCheck check{
          "60/30/10 split", "first phase, % of sampled " + metric.name, metric.source, 60, 55, 65};
      check.missing = metric.method == "exact" ? metric.note : metric.missing;
      if (metric.shares && check.missing.empty()) check.measured = 100 * (*metric.shares)[1][0];
      checks_.push_back(check);
    }
  }

  Choice choice_;
  std::string simulate_argument_;
  std::string simulator_;
  std::vector<SelfCheck> checks_;
};

}  // namespace

std::vector<SelfCheck> self_test(const std::string& counters, const std::string& simulate_argument,
                                 const std::string& simulator) {
  return SelfTest(counters, simulate_argument, simulator).run();
}

}  // namespace dynlab::detail

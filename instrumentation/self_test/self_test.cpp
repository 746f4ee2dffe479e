#include "instrumentation/api/diagnosis.hpp"
#include "instrumentation/self_test/kernels.hpp"

namespace dynlab::detail {

std::vector<SelfCheck> self_test(const std::string& counters, const std::string& simulate_argument,
                                 const std::string& simulator) {
  constexpr const char* kSmallModel = "32K:8,128K:8,256K:8";
  const Profiler profiler(
      {.counters = counters, .method = "exact", .events = {"instructions", "l1d_misses", "llc_misses"}});
  const bool small = profiler.source() == "simulated" || profiler.source() == "none";
  const auto profile_of = [&](const std::string& kernel) {
    Profile profile = profiler.measure(known_kernel(kernel, small));
    profiler.simulate(profile, {.model = CacheModel::parse(kSmallModel),
                                .arguments = {simulate_argument, kernel},
                                .simulator = simulator});
    return profile;
  };
  std::vector<SelfCheck> checks;
  const auto check = [&](const char* kernel, const Metric& metric, double expected, double low, double high) {
    checks.push_back({kernel, metric.name, metric.source, expected, expected * low, expected * high,
                      metric.total, metric.missing});
  };

  if (counted_loop(1)) {
    check("counted loop", profile_of("counted loop")["instructions"], 2.0 * kLoopTurns, 0.99, 1.01);
  }
  // Real prefetchers fill the first level ahead of a scan, and CPUs differ in whether that is a miss.
  // Page walks add real misses to a chase.
  const double high = small ? 1.02 : 2.5;
  const auto lines = static_cast<double>(line_count(small));
  check("streaming scan", profile_of("streaming scan")["l1d_misses"], lines, small ? 0.98 : 0.01, high);
  const Profile chase = profile_of("pointer chase");
  const auto steps = static_cast<double>(chase_steps(small));
  check("pointer chase", chase["l1d_misses"], steps, 0.95, high);
  check("pointer chase", chase["llc_misses"], steps, small ? 0.95 : 0.5, high);

  // The limits are five standard errors away, and a busy machine gets the time to collect the samples.
  const Profiler timer({.counters = "none", .sample_rate = 4000, .samples = 2500, .pooling_patience = 20});
  const Metric time = timer.measure(known_kernel("60/30/10 split", small))["time"];
  checks.push_back({"60/30/10 split", "first phase, % of time", "timer", 60, 55, 65, {}, time.missing});
  if (time.shares) checks.back().measured = 100 * (*time.shares)[1][0];
  return checks;
}

}  // namespace dynlab::detail

// How short a phase each method can tell apart. Three phases alternate, in the ratio 60/30/10, and the name
// gives the length of the shortest. With `misses` the first is a pointer chase through memory, which the
// CPU can overlap with the arithmetic of the other two. The truth is the time of each phase when run alone.
//
// Counters, in percent: true_N and found_N for phase N, found_other for the time outside any scope, error
// for the largest difference, and together for the time of the whole load over the sum of its parts.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <cmath>
#include <string>

#include <dynlab/profiler.hpp>

#include "instrumentation/passes/kernels.hpp"
#include "instrumentation/passes/timing.hpp"
#include "instrumentation/system/cpus.hpp"

namespace dynlab::detail {
namespace {

using Steps = std::array<std::uint64_t, 3>;

constexpr double kPassNs = 1e6;  // most passes this short are not interrupted, even on a busy machine
constexpr std::size_t kChaseLines = std::size_t{1} << 22;  // 256 MiB

// Each pass goes on where the last one stopped, so that it finds nothing in cache.
std::uint64_t position = 0;

const std::vector<ChaseLine>& chase() {
  static const std::vector<ChaseLine> lines = make_chase(kChaseLines);
  return lines;
}

Replay load(Steps steps, bool misses, std::uint64_t rounds) {
  const ChaseLine* const lines = misses ? chase().data() : nullptr;
  return Replay([=](auto probe, const Measure& measure) {
    measure([=] {
      std::uint64_t value = 3;
      std::uint64_t at = position;
      const auto phase = [&](int id) {
        const auto scope = probe.scope(id);
        if (id == 1 && misses) {
          for (std::uint64_t step = 0; step < steps[0]; ++step) at = lines[at].next;
        } else {
          value = spin(value, steps[id - 1]);
        }
      };
      for (std::uint64_t round = 0; round < rounds; ++round) {
        phase(1);
        phase(2);
        phase(3);
      }
      position = at;
    });
  });
}

double seconds_of(const Replay& replay) {
  std::vector<double> passes(31);
  for (double& seconds : passes) seconds = time_pass(replay);
  return median(passes);
}

Steps steps_for(double shortest_ns, bool misses) {
  const std::uint64_t unit = spin_steps_for(shortest_ns);
  if (!misses) return {6 * unit, 3 * unit, unit};
  constexpr std::uint64_t kTrialSteps = 4000;
  const double miss_ns = seconds_of(load({kTrialSteps, 0, 0}, true, 1)) * 1e9 / kTrialSteps;
  return {static_cast<std::uint64_t>(std::max(1.0, std::round(6 * shortest_ns / miss_ns))), 3 * unit, unit};
}

void find_resolution(benchmark::State& state, const char* method, double shortest_ns, bool misses) {
  const Pin pin;
  const Steps steps = steps_for(shortest_ns, misses);
  const auto rounds = static_cast<std::uint64_t>(kPassNs / (10 * shortest_ns));
  const std::array alone{seconds_of(load({steps[0], 0, 0}, misses, rounds)),
                         seconds_of(load({0, steps[1], 0}, false, rounds)),
                         seconds_of(load({0, 0, steps[2]}, false, rounds))};
  const double sum = alone[0] + alone[1] + alone[2];
  const Replay whole = load(steps, misses, rounds);
  const double together = seconds_of(whole);

  // So many samples leave a standard error of 0.8 points.
  const Profiler profiler(
      {.counters = "none", .method = method, .sample_rate = 10'000, .samples = 4000, .pooling_patience = 10});
  Metric time;
  while (state.KeepRunningBatch(1)) time = profiler.measure(whole, together)["time"];
  if (!time.shares) return state.SkipWithError(time.missing.c_str());

  double error = state.counters["found_other"] = 100 * (*time.shares)[0][0];
  for (int phase = 1; phase <= 3; ++phase) {
    const double truth = state.counters["true_" + std::to_string(phase)] = 100 * alone[phase - 1] / sum;
    const double found = state.counters["found_" + std::to_string(phase)] = 100 * (*time.shares)[phase][0];
    error = std::max(error, std::abs(found - truth));
  }
  state.counters["error"] = error;
  state.counters["together"] = 100 * together / sum;
}

[[maybe_unused]] const bool resolution_registered = [] {
  for (const bool misses : {false, true}) {
    for (const auto& [length, ns] : {std::pair{"20us", 20'000.0}, {"200ns", 200.0}, {"20ns", 20.0}}) {
      for (const char* method : {"sample", "exact"}) {
        const std::string name =
            std::string("probe/resolution/") + method + (misses ? "/misses/" : "/arithmetic/") + length;
        benchmark::RegisterBenchmark(name.c_str(), find_resolution, method, ns, misses)
            ->Unit(benchmark::kMillisecond);
      }
    }
  }
  return true;
}();

}  // namespace
}  // namespace dynlab::detail

#include "experiments/run/latency.hpp"

#include <algorithm>
#include <cmath>

#include "experiments/run/passes.hpp"
#include "instrumentation/passes/timing.hpp"
#include "instrumentation/system/heap.hpp"
#include "instrumentation/system/watch.hpp"

namespace dynlab::detail {
namespace {

// An update that is quicker than this has not waited for the CPU.
constexpr double kShortestWaitNs = 20'000;

struct UpdateTimes {
  std::vector<float> ticks;
  double timer_ticks = 0;
  double ns_per_tick = 0;
  PassClocks clocks;
};

double quantile(std::vector<float>& values, double share) {
  const auto at = values.begin() + static_cast<std::ptrdiff_t>(std::ceil(share * values.size())) - 1;
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

UpdateTimes time_updates(const Pass& pass) {
  constexpr long long kTicksPerLimitCheck = 10'000'000;
  if (pass.budget != nullptr) pass.budget->begin_pass();
  const auto updates = pass.updates.subspan(pass.warmup);
  UpdateTimes times{.ticks = std::vector<float>(updates.size()), .ns_per_tick = ns_per_clock_tick()};
  std::vector<float> empty(1000);
  start_afresh();
  const auto algorithm = pass.variant.make(pass.config);
  Feeder(*algorithm, pass.updates, pass.lookahead, pass.budget).warm_up(pass.warmup);

  const auto time_each = [&](std::vector<float>& ticks, std::size_t count) {
    long long checked = clock_ticks();
    for (std::size_t i = 0; i < ticks.size(); ++i) {
      const long long before = clock_ticks();
      algorithm->apply(updates.subspan(i * count, count), count, 0);
      ticks[i] = static_cast<float>(clock_ticks() - before);
      if (before - checked < kTicksPerLimitCheck) continue;
      checked = before;
      if (pass.budget != nullptr && pass.budget->left() <= 0) throw OutOfTime();
    }
  };
  time_each(empty, 0);
  Watch watch;
  time_each(times.ticks, 1);
  times.clocks = watch.stop();
  times.timer_ticks = quantile(empty, 0.5);
  return times;
}

// One wait hardly moves a quantile, but it would pass for the worst update.
bool worst_may_be_a_wait(const UpdateTimes& times) {
  const double worst_ns = *std::max_element(times.ticks.begin(), times.ticks.end()) * times.ns_per_tick;
  return worst_ns > kShortestWaitNs && 1e9 * times.clocks.lost_seconds() > 0.1 * worst_ns;
}

// The coins are the same, so an update that is slow in itself is slow in both passes.
void merge(UpdateTimes& kept, UpdateTimes other) {
  if (other.clocks.lost_share() < kept.clocks.lost_share()) std::swap(kept, other);
  for (std::size_t i = 0; i < kept.ticks.size(); ++i) {
    if (kept.ticks[i] * kept.ns_per_tick > kShortestWaitNs)
      kept.ticks[i] = std::min(kept.ticks[i], other.ticks[i]);
  }
}

}  // namespace

Latency measure_latency(const Pass& pass) {
  const auto start = std::chrono::steady_clock::now();
  UpdateTimes times = time_updates(pass);
  try {
    for (std::size_t passes = 1; times.clocks.disturbed() ? worth_redoing(passes, seconds_since(start))
                                                          : passes == 1 && worst_may_be_a_wait(times);
         ++passes) {
      merge(times, time_updates(pass));
    }
  } catch (const OutOfTime&) {  // the passes so far stand
  }
  const auto at = [&](double share) {
    return std::max(0.0, quantile(times.ticks, share) - times.timer_ticks) * times.ns_per_tick;
  };
  return {at(0.5), at(0.99), at(0.999), at(1), times.timer_ticks * times.ns_per_tick, times.clocks};
}

}  // namespace dynlab::detail

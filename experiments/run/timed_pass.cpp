#include "experiments/run/timed_pass.hpp"

#include <algorithm>

#include "experiments/run/kept_pages.hpp"
#include "experiments/run/metering.hpp"
#include "experiments/run/passes.hpp"
#include "instrumentation/system/heap.hpp"
#include "instrumentation/system/watch.hpp"

namespace dynlab::detail {
namespace {

constexpr std::pair<std::string_view, std::uint64_t Work::*> kStandardCounters[]{
    {"repairs", &Work::repairs},
    {"recolorings", &Work::recolorings},
    {"matching_changes", &Work::matching_changes},
    {"level_changes", &Work::level_changes},
    {"neighbors_scanned", &Work::neighbors_scanned},
    {"colors_examined", &Work::colors_examined},
    {"rekeyings", &Work::rekeyings},
    {"longest_cascade", &Work::longest_cascade},
    {"budget_overruns", &Work::budget_overruns}};

void read_work(const AnyAlgorithm& algorithm, WorkCounts& counts) {
  if (const auto work = algorithm.work()) {
    for (const auto& [name, member] : kStandardCounters) counts.emplace_back(name, (*work).*member);
  }
  algorithm.name_counters({counts});
  for (auto counter = counts.begin(); counter != counts.end(); ++counter) {
    if (std::any_of(counts.begin(), counter,
                    [&](const auto& other) { return other.first == counter->first; }))
      throw std::runtime_error("two work counters are named " + std::string(counter->first));
  }
}

}  // namespace

bool is_standard_counter(std::string_view name) {
  return std::any_of(std::begin(kStandardCounters), std::end(kStandardCounters),
                     [&](const auto& counter) { return counter.first == name; });
}

Timing timed_pass(const Pass& pass, std::uint64_t memory_limit, std::vector<Snapshot>* snapshots) {
  constexpr std::size_t kCurvePoints = 256;
  constexpr std::size_t kFewestUpdatesPerPoint = 256;  // keeps the clock's cost below 0.2 ns per update
  constexpr std::size_t kSnapshots = 8;
  const std::size_t timed = pass.updates.size() - pass.warmup;
  const std::size_t points = std::clamp<std::size_t>(timed / kFewestUpdatesPerPoint, 1, kCurvePoints);
  Timing result;
  // What is allocated after the algorithm would keep the heap from shrinking when that is gone.
  result.curve.reserve(points);
  for (WorkCounts* counts : {&result.work, &result.warmup_work}) counts->reserve(32);
  MemoryMeter meter{.limit = static_cast<std::int64_t>(memory_limit)};
  std::unique_ptr<AnyAlgorithm> algorithm;

  Watch whole;
  start_afresh();
  const double kernel_before = kernel_seconds();
  Watch constructing;
  {
    const Metering metering(meter);
    algorithm = pass.variant.make(pass.config);
  }
  const PassClocks init = constructing.stop();
  result.init_seconds = init.seconds - init.waiting_seconds.value_or(0);

  Feeder feeder(*algorithm, pass.updates, pass.lookahead, pass.budget);
  bool in_time = true;
  const auto advance_to = [&](std::size_t end) {
    const Metering metering(meter);
    const auto from = std::chrono::steady_clock::now();
    in_time = feeder.advance_to(end);
    return 1e9 * seconds_since(from);
  };
  const auto settle = [&]() -> std::optional<double> {
    const Metering metering(meter);
    const auto from = std::chrono::steady_clock::now();
    return in_time && algorithm->settle() ? std::optional(seconds_since(from)) : std::nullopt;
  };
  const auto take_snapshot = [&] {
    snapshots->push_back({feeder.applied(), algorithm->solution(pass.graph_after(feeder.applied()))});
  };

  if (pass.warmup != 0) {
    advance_to(pass.warmup);
    settle();
    read_work(*algorithm, result.warmup_work);
  }
  SpeedMeter speed;
  Watch watch;
  for (std::size_t point = 1; point <= points && in_time; ++point) {
    const double ns = advance_to(pass.warmup + timed * point / points);
    if (const std::size_t updates = feeder.applied() - pass.warmup; updates > result.updates())
      result.curve.push_back({updates, result.ns() + ns});
    speed.tick(result.ns() / 1e9);
    // Only a copy is taken here. Verifying now would empty the caches in the middle of the run.
    if (snapshots != nullptr && point < points && point % std::max<std::size_t>(points / kSnapshots, 1) == 0)
      watch.skip(take_snapshot);
  }
  result.deferred_seconds = settle();
  result.clocks = watch.stop();
  result.cpu_ns = 1e9 * result.clocks.cpu_seconds;
  if (result.deferred_seconds) result.curve.back().ns += 1e9 * *result.deferred_seconds;
  result.pace_ns = speed.stop();
  // Other work that comes just before the timed span has emptied the caches for it.
  if (const PassClocks with_set_up = whole.stop();
      with_set_up.waiting_seconds > kMostLostShare * with_set_up.seconds && !result.clocks.disturbed())
    result.clocks = with_set_up;
  result.kernel_ns = 1e9 * (kernel_seconds() - kernel_before);
  if (snapshots != nullptr) take_snapshot();
  result.memory_bytes = meter.peak;
  read_work(*algorithm, result.work);
  return result;
}

}  // namespace dynlab::detail

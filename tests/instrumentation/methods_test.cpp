// The two ways of splitting time.
#include <gmock/gmock.h>

#include <chrono>
#include <thread>

#include "instrumentation/methods/exact.hpp"
#include "instrumentation/methods/sampling.hpp"
#include "instrumentation/passes/kernels.hpp"
#include "instrumentation/passes/samples.hpp"
#include "instrumentation/passes/shares.hpp"
#include "instrumentation/passes/timing.hpp"
#include "tests/instrumentation/loads.hpp"

namespace dynlab::test {
namespace {

// Phases 1, 2 and 3 each `wait` for 6, 3 and 1 units of something that a busy machine cannot change.
Replay waiting_load(const std::function<void(int phase, int units)>& wait) {
  return Replay([=](auto probe, const Measure& measure) {
    measure([&] {
      for (const auto& [phase, units] : {std::pair{1, 6}, {2, 3}, {3, 1}}) {
        const auto scope = probe.scope(phase);
        wait(phase, units);
      }
    });
  });
}

TEST(Methods, TheTimerChargesThePhaseThatIsOpen) {
  const Replay load = waiting_load([](int, std::uint64_t units) {
    const auto taken = [] { return detail::sum_of<std::uint64_t>(*detail::active_histogram.load()); };
    for (const std::uint64_t end = taken() + 100 * units; taken() < end;) continue;
  });
  Metric time{.total = 1};
  detail::sample_time(time, load, {.sample_rate = 10'000}, 1);
  EXPECT_TRUE(is_60_30_10(time));
}

TEST(Methods, SamplingDoesNotFallIntoStepWithALoadOfItsOwnPeriod) {
  constexpr std::int64_t kPeriod = 200'000;
  constexpr int kSamples = 10'000;
  detail::SampleSchedule schedule{kPeriod, std::mt19937_64(1)};
  std::array<int, 10> by_tenth{};
  std::int64_t now = 0;
  for (int i = 0; i < kSamples; ++i) ++by_tenth[(now = schedule.next(now)) % kPeriod * 10 / kPeriod];
  EXPECT_EQ(now / kPeriod, kSamples);
  for (const int count : by_tenth) EXPECT_NEAR(count, kSamples / 10.0, 100);
  EXPECT_GE(schedule.next(now + 50 * kPeriod), now + 50 * kPeriod) << "a pause must not end in a burst";
}

TEST(Methods, ExactSplitsTimeByItsClock) {
  struct Clock final : detail::Counters {
    void read(std::span<long long> values) override { values[0] = now += 7; }
    long long now = 0;
  } clock;
  Metric time{.name = "time", .total = 20'000};
  detail::split_exactly({&time}, clock, waiting_load([&](int, int units) { clock.now += 1000 * units; }), {},
                        2e-5, 2.0);
  EXPECT_DOUBLE_EQ(share(time, 1), 0.6);
  EXPECT_DOUBLE_EQ(share(time, 2), 0.3);
  EXPECT_EQ(time.coverage, 1.0);
}

// A neighbor can only make a sleep longer.
TEST(Methods, ExactMissesNoneOfTheRealTime) {
  const Replay load =
      waiting_load([](int, int units) { std::this_thread::sleep_for(std::chrono::milliseconds(units)); });
  EXPECT_GT(Profiler({.counters = "none", .method = "exact"}).measure(load, 0.01)["time"].coverage, 0.95);
}

TEST(Methods, SamplingIgnoresTheSetUp) {
  const std::uint64_t steps = detail::spin_steps_for(200'000);
  const Replay load([=](auto probe, const Measure& measure) {
    {
      const auto scope = probe.scope(1);
      detail::spin(3, steps);
    }
    measure([&] {
      probe.start_item(1);
      const auto scope = probe.scope(2);
      detail::spin(3, steps);
    });
  });
  const Profiler profiler({.counters = "none", .sample_rate = 5000, .samples = 200, .pooling_patience = 500});
  const Metric time = profiler.measure(load)["time"];
  EXPECT_GE(time.samples, 200);
  EXPECT_EQ(share(time, 1), 0);
  EXPECT_GT(count(time, 2, 1), 0.5 * *time.total);
}

TEST(Methods, EntriesCountChangesOfPhaseOrKind) {
  const auto entries = detail::count_entries(Replay([](auto probe, const Measure& measure) {
    measure([&] {
      const auto outer = probe.scope(1);
      const auto same = probe.scope(1);
      probe.start_item(1);
      const auto inner = probe.scope(2);
    });
  }));
  EXPECT_THAT(entries[1], testing::ElementsAre(1, 2));
  EXPECT_THAT(entries[2], testing::ElementsAre(0, 1));
}

TEST(Methods, MisuseIsRefused) {
  const Profiler profiler({.counters = "none"});
  EXPECT_THROW(profiler.measure(Replay([](auto, const Measure&) {})), std::logic_error);
  EXPECT_THROW(profiler.measure(
                   Replay([](auto probe, const Measure&) { const auto scope = probe.scope(kMaxPhases); })),
               std::out_of_range);
  EXPECT_THROW(profiler.measure(Replay([](auto probe, const Measure&) { probe.start_item(kKinds); })),
               std::out_of_range);
}

}  // namespace
}  // namespace dynlab::test

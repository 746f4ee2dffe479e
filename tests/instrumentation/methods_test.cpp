// The two ways of splitting time.
#include <gmock/gmock.h>

#include <chrono>

#include "instrumentation/passes/kernels.hpp"
#include "instrumentation/passes/timing.hpp"
#include "tests/instrumentation/loads.hpp"

namespace dynlab::test {
namespace {

using std::chrono::microseconds;
using Clock = std::chrono::steady_clock;

// A neighbor on the machine can spoil a measurement, but cannot make a wrong method come out right.
testing::AssertionResult recovers_split(const std::string& method, const Replay& load, double rate) {
  const Profiler profiler(
      {.counters = "none", .method = method, .sample_rate = rate, .samples = 4000, .pooling_patience = 4});
  testing::AssertionResult result = testing::AssertionFailure();
  for (int attempt = 0; attempt < 8 && !result; ++attempt)
    result = is_60_30_10(profiler.measure(load)["time"]);
  return result;
}

// The tests of counter sources hold both methods to the same split with counts that no noise can move.
TEST(Methods, BothRecoverASplitWithPhasesOf20Microseconds) {
  const std::uint64_t steps = detail::spin_steps_for(20'000);
  EXPECT_TRUE(recovers_split("sample", detail::split_load(steps, 100), 10'000));
  EXPECT_TRUE(recovers_split("exact", detail::split_load(steps, 2), 10'000));
}

TEST(Methods, SamplingDoesNotFallIntoStepWithALoadOfItsOwnPeriod) {
  const Replay load([](auto probe, const Measure& measure) {
    measure([&] {
      const auto start = Clock::now();
      for (auto now = start; now - start < microseconds(500'000);) {
        const auto phase_now = [&] {
          const auto at = (now - start) % microseconds(200);
          return at < microseconds(120) ? 1 : at < microseconds(180) ? 2 : 3;
        };
        const int phase = phase_now();
        const auto scope = probe.scope(phase);
        while (phase_now() == phase) now = Clock::now();
      }
    });
  });
  EXPECT_TRUE(recovers_split("sample", load, 5000));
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

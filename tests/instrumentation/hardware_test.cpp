// These run wherever there are hardware counters, and `./dev.sh test-pmu` runs them on emulated ones.
#include <gtest/gtest.h>

#include "instrumentation/passes/kernels.hpp"
#include "instrumentation/self_test/self_test.hpp"
#include "tests/instrumentation/loads.hpp"

namespace dynlab::test {
namespace {

class Hardware : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    const auto why = why_unavailable({.counters = GetParam(), .events = {"instructions"}});
    if (!why.empty()) GTEST_SKIP() << why;
  }
};

TEST_P(Hardware, KnownKernelsGiveTheirCounts) {
  int measured = 0;
  for (const detail::SelfCheck& check : detail::self_test(GetParam(), "")) {
    if (check.source != GetParam()) continue;
    measured += check.measured ? 1 : 0;
    EXPECT_FALSE(check.wrong()) << check.kernel << ", " << check.metric << ": " << *check.measured;
  }
  EXPECT_GT(measured, 0);
}

TEST_P(Hardware, InstructionsAreSplitByBothMethods) {
  for (const char* method : {"sample", "exact"}) {
    const Profiler profiler({.counters = GetParam(),
                             .method = method,
                             .events = {"instructions"},
                             .sample_rate = 4000,
                             .samples = 6000,
                             .pooling_patience = 10});
    EXPECT_TRUE(is_60_30_10(profiler.measure(detail::split_load(20'000, 200))["instructions"])) << method;
  }
}

// With the loop's own two, an item has so many instructions outside its scope and in it.
template <int Items, int Outside, int Inside>
Replay load_of_instructions() {
  return Replay([](auto probe, const Measure& measure) {
    measure([probe] {
      for (int item = 0; item < Items; ++item) {
        probe.start_item(0);
        asm volatile(".rept %c0\n nop\n .endr" : : "i"(Outside - 2));
        const auto scope = probe.scope(1);
        asm volatile(".rept %c0\n nop\n .endr" : : "i"(Inside));
      }
    });
  });
}

TEST_P(Hardware, ExactChargesItsOwnInstructionsToNoPhase) {
  const Replay load = load_of_instructions<20'000, 20, 480>();
  for (const std::uint32_t every : {1, 10}) {
    const Metric metric =
        Profiler(
            {.counters = GetParam(), .method = "exact", .events = {"instructions"}, .exact_every = every})
            .measure(load)["instructions"];
    EXPECT_NEAR(share(metric, 0), 0.04, 0.005) << "one in " << every;
    EXPECT_NEAR(metric.coverage.value_or(0), 1, every == 1 ? 0.01 : 0.1) << "one in " << every;
  }
}

// The marks would double the 4 instructions outside the scope.
TEST_P(Hardware, SamplingChargesTheMarksToNoPhase) {
  const Replay load = load_of_instructions<200'000, 4, 36>();
  const Metric metric = Profiler({.counters = GetParam(),
                                  .events = {"instructions"},
                                  .sample_rate = 4000,
                                  .samples = 4000,
                                  .pooling_patience = 10})
                            .measure(load)["instructions"];
  EXPECT_NEAR(metric.coverage.value_or(0), 1, 0.05);
  EXPECT_LT(share(metric, 0), 0.135);  // a real interrupt's skid may make it less than a tenth
}

INSTANTIATE_TEST_SUITE_P(, Hardware, testing::Values("papi", "perf"),
                         [](const auto& test) { return test.param; });

}  // namespace
}  // namespace dynlab::test

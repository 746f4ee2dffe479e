// Discovery and sampling: real PAPI calls on software-defined events, and the kernel's software events.
#include <gmock/gmock.h>

#include <future>

#include "instrumentation/methods/leak.hpp"
#include "tests/instrumentation/loads.hpp"
#include "tests/instrumentation/software_events.hpp"

namespace dynlab::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST_F(Sde, DiscoveryFallsBackToANameThatCounts) {
  const std::vector<detail::MetricInfo> catalog{
      {"found", "", {{"NO_SUCH_EVENT"}, {"sde:::test::dead"}, {"sde:::test::reads"}, {ticks_event(1)}}},
      {"lost", "", {{"sde:::test::dead"}, {"NO_SUCH_EVENT"}}}};
  const auto plan = detail::plan_events(detail::papi_source(), {"lost", "found"}, catalog);
  EXPECT_EQ(plan.events[0].event, "");
  EXPECT_THAT(plan.events[0].missing, HasSubstr("test::dead: it opens, but counts nothing; NO_SUCH_EVENT: "));
  EXPECT_EQ(plan.events[1].event, "sde:::test::reads");
  EXPECT_THAT(plan.groups, ElementsAre(ElementsAre(1)));
}

TEST_F(Sde, AnUnknownEventIsRefusedByName) {
  EXPECT_THAT(why_unavailable({.counters = "papi", .events = {"sde:::test::typo"}}), HasSubstr("test::typo"));
}

// Phases 1, 2 and 3 take turns to add 6, 3 and 1. Under the mark probe they add `marked_step` times that.
Replay pushing_load(void* counter, long long off_step = 1, long long marked_step = 1) {
  return Replay([=](auto probe, const Measure& measure) {
    const long long step = std::is_same_v<decltype(probe), MarkProbe> ? marked_step : off_step;
    measure([&] {
      for (int i = 0; i < 100'000; ++i) {
        const auto scope = probe.scope(i % 10 < 6 ? 1 : i % 10 < 9 ? 2 : 3);
        papi_sde_inc_counter(counter, step);
      }
    });
  });
}

// The period follows from the time of a pass. Naming that time makes the period the same on any machine.
Metric sample_pushed(const Profiler& profiler, const Replay& load, double seconds = 1) {
  return profiler.measure(load, seconds).metrics[1];
}

Profiler overflowing(int counter) {
  return Profiler(
      {.counters = "papi", .events = {"sde:::test::pushed" + std::to_string(counter)}, .samples = 1});
}

TEST_F(Sde, OverflowsChargeThePhaseOfTheirOwnThread) {
  std::vector<std::future<Metric>> results;
  for (const int counter : {0, 1}) {
    results.push_back(std::async(std::launch::async, [profiler = overflowing(counter), counter] {
      return sample_pushed(profiler, pushing_load(pushed[counter]));
    }));
  }
  for (auto& result : results) {
    const Metric metric = result.get();
    EXPECT_EQ(metric.total, 100'000);
    EXPECT_TRUE(is_60_30_10(metric));
    EXPECT_NEAR(metric.coverage.value_or(0), 1, 0.01);
  }
}

TEST_F(Sde, SamplesThatDisagreeWithTheTotalGiveNoShares) {
  const Metric few = sample_pushed(overflowing(0), pushing_load(pushed[0], 20, 17));
  EXPECT_FALSE(few.shares);
  EXPECT_THAT(few.missing, HasSubstr("cover only 85%"));
  EXPECT_TRUE(sample_pushed(overflowing(0), pushing_load(pushed[0], 20, 19)).shares);
  const Metric many = sample_pushed(overflowing(0), pushing_load(pushed[0], 1, 4));
  EXPECT_FALSE(many.shares);
  EXPECT_THAT(many.missing, HasSubstr("4.0 times"));
}

TEST_F(Sde, TooFewSamplesGiveATotalButNoShares) {
  const Profiler profiler({.counters = "papi", .events = {"sde:::test::pushed0"}, .samples = 1});
  const Metric metric = sample_pushed(profiler, pushing_load(pushed[0]), 0.01);
  EXPECT_EQ(metric.total, 100'000);
  EXPECT_FALSE(metric.shares);
  EXPECT_THAT(metric.missing, HasSubstr("fewer than 30 samples"));
}

TEST_F(Sde, TheLeakIsWhatFallsOutsideTheFirstPhase) {
  const Replay load([](auto probe, const Measure& measure) {
    measure([&] {
      for (int i = 0; i < 400'000; ++i) {
        const auto scope = probe.scope(i % 4 == 3 ? 2 : 1);
        papi_sde_inc_counter(pushed[0], 1);
      }
    });
  });
  const auto plan = detail::plan_events(detail::papi_source(), {"sde:::test::pushed0", "sde:::test::dead"});
  for (const char* method : {"sample", "exact"}) {
    EXPECT_NEAR(detail::measure_leak(plan.source, plan.events[0], method, load).share.value_or(0), 0.25,
                0.05);
    EXPECT_FALSE(detail::measure_leak(plan.source, plan.events[1], method, load).share) << "a leak of 0";
  }
}

TEST(Leak, PrecisionIsDroppedOnlyWhereItIsClearlyWorse) {
  EXPECT_TRUE(detail::precision_helps({.share = 0.3}, {.share = 0.1}));
  EXPECT_TRUE(detail::precision_helps({.share = 0.3}, {.share = 0.32}));
  EXPECT_TRUE(detail::precision_helps({}, {}));
  EXPECT_FALSE(detail::precision_helps({.share = 0.3}, {.share = 0.5}));
  EXPECT_FALSE(detail::precision_helps({.share = 0.3}, {}));
}

TEST(KernelEvents, PageFaultsAreSplitByBothMethodsOnTwoThreads) {
  ProfileOptions options{.counters = "perf", .events = {"page_faults"}, .samples = 1};
  if (const auto why = why_unavailable(options); !why.empty()) GTEST_SKIP() << why;
  for (const char* method : {"sample", "exact"}) {
    options.method = method;
    const Profiler profiler(options);
    const auto measure = [&] { return profiler.measure(page_fault_load(), 1.0)["page_faults"]; };
    auto other = std::async(std::launch::async, measure);
    for (const Metric& metric : {measure(), other.get()}) {
      EXPECT_NEAR(metric.total.value_or(0), kFaults, 20) << method;
      EXPECT_TRUE(is_60_30_10(metric)) << method;
      EXPECT_NEAR(metric.coverage.value_or(0), 1, 0.02) << method;
      EXPECT_EQ(metric.samples > 0, options.method == "sample");
    }
  }
}

TEST(Sources, NoneLeavesCountersMissing) {
  const Profile profile = Profiler({.counters = "none", .method = "exact"}).measure(page_fault_load());
  EXPECT_GT(profile["time"].total, 0);
  EXPECT_FALSE(profile["l1d_misses"].total);
  EXPECT_EQ(profile["l1d_misses"].missing, "no counter source");
  EXPECT_THROW(profile["l4_misses"], std::out_of_range);
}

TEST(Sources, BadOptionsAreRefused) {
  EXPECT_THAT(why_unavailable({.counters = "pappy"}), HasSubstr("pappy"));
  EXPECT_THAT(why_unavailable({.method = "guess"}), HasSubstr("guess"));
  EXPECT_THAT(why_unavailable({.sample_rate = 0}), HasSubstr("sample rate"));
  EXPECT_THAT(why_unavailable({.exact_every = 0}), HasSubstr("exact-every"));
  EXPECT_THAT(why_unavailable({.counters = "none", .events = {"PAPI_TOT_INS"}}), HasSubstr("needs PAPI"));
}

}  // namespace
}  // namespace dynlab::test

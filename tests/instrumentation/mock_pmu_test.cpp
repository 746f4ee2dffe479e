// The sources on the mock PMU, as a library. tests/experiments/cli/test_counters.py goes through the CPUs.
#include <gmock/gmock.h>

#include <cstdlib>
#include <filesystem>
#include <future>

#include "instrumentation/sources/events.hpp"
#include "tests/instrumentation/loads.hpp"

namespace dynlab::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

class MockPmu : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    setenv("MOCK_PMU", "zen3", 1);
    for (const char* name : {"COUNTERS", "ABSENT", "DEAD", "SILENT", "LOSSES", "CLOCK"})
      unsetenv((std::string("MOCK_PMU_") + name).c_str());
    const auto why = why_unavailable({.counters = "perf", .events = {"page_faults"}});
    if (!why.empty()) GTEST_SKIP() << why;
    detail::papi_source();  // which looks at the counters once, when it starts
  }

  static void set(const std::string& name, const std::string& value) {
    setenv(("MOCK_PMU_" + name).c_str(), value.c_str(), 1);
  }

  // The mock counts the losses of the whole process.
  static void lose_further_groups(int count) {
    static int lost = 0;
    set("LOSSES", std::to_string(lost += count));
  }

  static Profile measure(const std::vector<std::string>& events, const char* method = "sample") {
    return Profiler({.counters = GetParam(), .method = method, .events = events, .samples = 1})
        .measure(page_fault_load(), 1.0);
  }

  static void expect_faults(const Metric& metric) {
    EXPECT_EQ(metric.source, GetParam());
    EXPECT_NEAR(metric.total.value_or(0), kFaults, 20) << metric.name << ": " << metric.missing;
    EXPECT_TRUE(is_60_30_10(metric));
    EXPECT_NEAR(metric.coverage.value_or(0), 1, 0.02) << metric.name;
  }
};

std::ptrdiff_t open_files() {
  return std::distance(std::filesystem::directory_iterator("/proc/self/fd"), {});
}

TEST_P(MockPmu, EventsThatDoNotFitTogetherAreReplayed) {
  set("COUNTERS", "2");
  const std::vector<std::string> events{"cycles", "instructions", "branch_misses"};
  EXPECT_THAT(detail::plan_events(detail::source_named(GetParam()), events).groups,
              ElementsAre(ElementsAre(0, 1), ElementsAre(2)));

  const Profile profile = measure(events, "exact");
  for (const std::string& event : events) expect_faults(profile[event]);
  EXPECT_THAT(profile["cycles"].origin,
              StartsWith(GetParam() == "papi" ? "PAPI_TOT_CYC = " : "perf::CYCLES"));
}

TEST_P(MockPmu, ASumOfEventsAddsItsTermsBesideAnotherEvent) {
  set("DEAD", "raw:4859");
  const Profile profile = measure({"memory_lines", "cycles"});
  EXPECT_NEAR(profile["memory_lines"].total.value_or(0), 3 * kFaults, 60);
  EXPECT_TRUE(is_60_30_10(profile["memory_lines"]));
  EXPECT_EQ(profile["memory_lines"].method, "exact");
  expect_faults(profile["cycles"]);
}

TEST_P(MockPmu, OverflowSignalsReachTheirOwnThreads) {
  const Profiler profiler({.counters = GetParam(), .events = {"cycles"}, .samples = 1});
  const auto measure_here = [&] { return profiler.measure(page_fault_load(), 1.0); };
  for (int round = 0; round < 2; ++round) {
    auto other = std::async(std::launch::async, measure_here);
    for (const Profile& profile : {measure_here(), other.get()}) {
      expect_faults(profile["cycles"]);
      EXPECT_GT(profile["cycles"].samples, 0);
    }
  }
}

TEST_P(MockPmu, ASourceThatRefusesEveryEventIsAnErrorByNameAndPassedOverByAuto) {
  set("COUNTERS", "0");
  EXPECT_THAT(why_unavailable({.counters = GetParam(), .events = {"cycles"}}),
              StartsWith("cannot use " + GetParam()));
  EXPECT_NE(Profiler().source(), GetParam());
}

TEST_P(MockPmu, AnEventThatCanBeSampledIsPreferredByBothMethods) {
  set("SILENT", "raw");
  for (const char* method : {"sample", "exact"}) {
    const Metric metric = measure({"dtlb_misses"}, method)["dtlb_misses"];
    expect_faults(metric);
    EXPECT_EQ(metric.origin, "perf::DTLB-LOAD-MISSES");
    EXPECT_EQ(metric.method, method);
    EXPECT_EQ(metric.note, "");
  }
}

TEST_P(MockPmu, WithNoSuchEventTheFirstIsSplitByExactAndTheRestOfItsGroupIsSampled) {
  set("SILENT", "raw");
  const Profile profile = measure({"llc_misses", "perf::CYCLES"});
  expect_faults(profile["llc_misses"]);
  EXPECT_EQ(profile["llc_misses"].method, "exact");
  EXPECT_EQ(profile["llc_misses"].note, "split by exact, since its overflows raise no interrupt");
  expect_faults(profile["perf::CYCLES"]);
  EXPECT_GT(profile["perf::CYCLES"].samples, 0);
}

TEST_P(MockPmu, AnEventThatCountsNothingIsNamedAmongTheFailures) {
  set("DEAD", "raw:4843");
  const Metric metric = measure({"llc_misses", "cycles"})["llc_misses"];
  EXPECT_FALSE(metric.total);
  EXPECT_THAT(metric.missing, StartsWith("r4843: it opens, but counts nothing; perf::LLC-LOAD-MISSES"));
}

TEST_P(MockPmu, ANamedEventThatNeverCountsHasANote) {
  set("DEAD", "raw:4843");
  const Profile profile = measure({"r4843", "r0864"});
  EXPECT_EQ(profile["r4843"].total, 0);
  EXPECT_THAT(profile["r4843"].note, HasSubstr("never counted"));
  EXPECT_EQ(profile["r0864"].note, "");
}

TEST_P(MockPmu, LostCountersAreOpenedAgain) {
  for (const char* method : {"sample", "exact"}) {
    const std::ptrdiff_t before = open_files();
    lose_further_groups(2);
    const Profile profile = measure({"cycles", "llc_misses"}, method);
    EXPECT_EQ(profile.counters_lost, "");
    expect_faults(profile["cycles"]);
    expect_faults(profile["llc_misses"]);
    EXPECT_EQ(open_files(), before);
  }
}

TEST_P(MockPmu, ALossInTheTrialDoesNotChangeTheEvent) {
  const auto planned = [](int losses) {
    lose_further_groups(losses);
    return detail::plan_events(detail::source_named(GetParam()), {"l1d_misses"}).events[0];
  };
  set("CLOCK", "1");  // so that a trial counts enough to lose its counters
  EXPECT_EQ(planned(2).event, "re860");
  EXPECT_THAT(planned(3).missing, HasSubstr("the counters are taken"));
}

TEST_P(MockPmu, CountersThatStayLostSpoilNoLaterGroupAndNoLaterProfile) {
  set("COUNTERS", "1");
  const auto lose_and_recover = [] {
    lose_further_groups(3);
    const Profile profile = measure({"cycles", "llc_misses"});
    EXPECT_THAT(profile.counters_lost, HasSubstr("the counters are taken"));
    EXPECT_FALSE(profile["cycles"].total);
    expect_faults(profile["llc_misses"]);
    expect_faults(measure({"cycles"})["cycles"]);
  };
  lose_and_recover();
  std::async(std::launch::async, lose_and_recover).get();
}

INSTANTIATE_TEST_SUITE_P(, MockPmu, testing::Values("papi", "perf"),
                         [](const auto& test) { return test.param; });

using MockPmuChoice = MockPmu;

TEST_F(MockPmuChoice, ADerivedPresetIsSplitByExact) {
  const Profiler profiler({.counters = "papi", .events = {"PAPI_TLB_IM"}, .samples = 1});
  const Metric metric = profiler.measure(page_fault_load(), 1.0)["PAPI_TLB_IM"];
  EXPECT_THAT(metric.origin, HasSubstr("DERIVED"));
  EXPECT_TRUE(is_60_30_10(metric));
  EXPECT_EQ(metric.method, "exact");
  EXPECT_THAT(metric.note, HasSubstr("derives from several"));
}

}  // namespace
}  // namespace dynlab::test

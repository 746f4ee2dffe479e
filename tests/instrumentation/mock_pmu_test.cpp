// Runs the code for hardware counters on any machine. libpfm is told that the CPU is a Zen 3, and every
// hardware event is turned into the kernel's count of page faults. PAPI's presets, its perf_event component,
// groups and overflow signals are then all real. rdpmc, skid and the meaning of the events are not.
#include <dlfcn.h>
#include <gmock/gmock.h>
#include <linux/perf_event.h>
#include <sys/syscall.h>

#include <cerrno>
#include <cstdarg>
#include <cstdlib>
#include <future>

#include "instrumentation/sources/events.hpp"
#include "tests/instrumentation/loads.hpp"

namespace {

int free_counters = 3;
bool raw_events_work = true;
thread_local int group_size = 0;

}  // namespace

// Takes the place of the C library's. Like that one, it passes on six arguments however many there are.
extern "C" __attribute__((no_sanitize("address"))) long syscall(long number, ...) noexcept {
  std::array<long, 6> words{};
  va_list list;
  va_start(list, number);
  for (long& word : words) word = va_arg(list, long);
  va_end(list);

  perf_event_attr attributes{};
  if (number == SYS_perf_event_open) {
    attributes = *reinterpret_cast<perf_event_attr*>(words[0]);  // NOLINT(performance-no-int-to-ptr)
    if (attributes.type != PERF_TYPE_SOFTWARE) {
      group_size = static_cast<int>(words[3]) < 0 ? 1 : group_size + 1;
      if (group_size > free_counters || (attributes.type == PERF_TYPE_RAW && !raw_events_work)) {
        errno = EINVAL;
        return -1;
      }
      attributes.type = PERF_TYPE_SOFTWARE;
      attributes.config = PERF_COUNT_SW_PAGE_FAULTS;
      words[0] = reinterpret_cast<long>(&attributes);
    }
  }
  const auto real = reinterpret_cast<long (*)(long, ...)>(dlsym(RTLD_NEXT, "syscall"));
  return real(number, words[0], words[1], words[2], words[3], words[4], words[5]);
}

namespace dynlab::test {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

class MockPmu : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
#ifndef __x86_64__
    GTEST_SKIP() << "libpfm knows Zen 3 only on x86-64";
#endif
    setenv("LIBPFM_FORCE_PMU", "amd64_fam19h_zen3", 1);
    free_counters = 3;
    raw_events_work = true;
    const auto why = why_unavailable({.counters = "perf", .events = {"page_faults"}});
    if (!why.empty()) GTEST_SKIP() << why;
  }

  static void expect_faults(const Metric& metric) {
    EXPECT_EQ(metric.source, GetParam());
    EXPECT_NEAR(metric.total.value_or(0), kFaults, 20) << metric.name << ": " << metric.missing;
    EXPECT_TRUE(is_60_30_10(metric));
    EXPECT_NEAR(metric.coverage.value_or(0), 1, 0.02) << metric.name;
  }
};

TEST_P(MockPmu, EventsThatDoNotFitTogetherAreReplayed) {
  free_counters = 2;
  const std::vector<std::string> events{"cycles", "instructions", "branch_misses"};
  const auto source = GetParam() == "papi" ? detail::papi_source() : detail::perf_source();
  EXPECT_EQ(detail::plan_events(source, events).groups, (std::vector<std::vector<std::size_t>>{{0, 1}, {2}}));

  const Profile profile =
      Profiler({.counters = GetParam(), .method = "exact", .events = events}).measure(page_fault_load());
  for (const std::string& event : events) expect_faults(profile[event]);
  EXPECT_THAT(profile["cycles"].origin,
              StartsWith(GetParam() == "papi" ? "PAPI_TOT_CYC = " : "perf::CYCLES"));
}

TEST_P(MockPmu, OverflowSignalsReachTheirOwnThreads) {
  const Profiler profiler({.counters = GetParam(), .events = {"cycles"}, .samples = 1});
  const auto measure = [&] { return profiler.measure(page_fault_load(), 1.0); };
  for (int round = 0; round < 2; ++round) {
    auto other = std::async(std::launch::async, measure);
    for (const Profile& profile : {measure(), other.get()}) {
      expect_faults(profile["cycles"]);
      EXPECT_GT(profile["cycles"].samples, 0);
    }
  }
}

TEST_P(MockPmu, ASourceThatRefusesEveryEventIsAnErrorByNameAndPassedOverByAuto) {
  free_counters = 0;
  EXPECT_THAT(why_unavailable({.counters = GetParam(), .events = {"cycles"}}),
              StartsWith("cannot use " + GetParam()));
  EXPECT_NE(Profiler().source(), GetParam());
}

INSTANTIATE_TEST_SUITE_P(, MockPmu, testing::Values("papi", "perf"),
                         [](const auto& test) { return test.param; });

using MockPmuChoice = MockPmu;

TEST_F(MockPmuChoice, AutoTakesPapiAndThenPerf) {
  EXPECT_EQ(Profiler().source(), "papi");
  raw_events_work = false;
  const Profiler profiler;
  EXPECT_EQ(profiler.source(), "perf");
  EXPECT_THAT(profiler.passed_over(), testing::ElementsAre(StartsWith("papi: ")));
}

TEST_F(MockPmuChoice, ADerivedEventHasATotalButCannotBeSampled) {
  const Profiler profiler({.counters = "papi", .events = {"PAPI_TLB_IM"}, .samples = 1});
  const Metric metric = profiler.measure(page_fault_load(), 1.0)["PAPI_TLB_IM"];
  EXPECT_THAT(metric.origin, HasSubstr("DERIVED"));
  EXPECT_GT(metric.total, 0);
  EXPECT_FALSE(metric.shares);
  EXPECT_THAT(metric.missing, HasSubstr("cannot be sampled"));
}

}  // namespace
}  // namespace dynlab::test

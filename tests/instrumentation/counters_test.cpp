// Counter sources: real PAPI calls on software-defined events, the kernel's software events, and hardware.
#include <gmock/gmock.h>
#include <sde_lib.h>

#include <barrier>
#include <future>

#include "instrumentation/self_test/kernels.hpp"
#include "instrumentation/sources/events.hpp"
#include "tests/instrumentation/loads.hpp"

namespace dynlab::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// The event sde:::test::ticksN counts N for each tick of the thread that reads it. It is an instant one,
// since PAPI keeps a single starting value per delta event for all threads.
thread_local long long ticks = 0;
std::array<long long, 7> multiples{1, 2, 3, 4, 5, 6, 7};
// PAPI sees the increments of these as they happen, so they can overflow.
std::array<void*, 2> pushed{};

std::string ticks_event(long long multiple) { return "sde:::test::ticks" + std::to_string(multiple); }

class Sde : public testing::Test {
 protected:
  static void SetUpTestSuite() {
    static papi_handle_t library = nullptr;
    if (library != nullptr) return;
    library = papi_sde_init("test");
    const auto add = [](const std::string& name, papi_sde_fptr_t read, void* argument) {
      papi_sde_register_counter_cb(library, name.c_str(), PAPI_SDE_INSTANT, PAPI_SDE_long_long, read,
                                   argument);
    };
    for (long long& multiple : multiples) {
      add(
          "ticks" + std::to_string(multiple), [](void* by) { return ticks * *static_cast<long long*>(by); },
          &multiple);
    }
    add(
        "dead", [](void*) { return 0LL; }, nullptr);
    add(
        "reads", [](void*) { return ticks += 50; }, nullptr);
    papi_sde_create_counter(library, "pushed0", PAPI_SDE_DELTA, &pushed[0]);
    papi_sde_create_counter(library, "pushed1", PAPI_SDE_DELTA, &pushed[1]);
  }
};

Profiler exact(const std::vector<std::string>& events, std::uint32_t every = 1) {
  return Profiler({.counters = "papi", .method = "exact", .events = events, .exact_every = every});
}

// Per item, in units: 1 outside any scope, 2 + 4 in phase 1, and 8 and 16 in phases nested in it.
// One item in four is of lane 1. The set-up, which must not count, has scopes and items of its own.
Replay nested_load(long long unit, int items = 400) {
  return Replay([=](auto probe, const Measure& measure) {
    for (int i = 0; i < items; ++i) {
      probe.set_lane(1);
      const auto scope = probe.scope(4);
      ticks += 1000;
    }
    measure([&] {
      for (int i = 0; i < items; ++i) {
        probe.set_lane(i % 4 == 3 ? 1 : 0);
        ticks += unit;
        const auto outer = probe.scope(1);
        ticks += 2 * unit;
        {
          const auto middle = probe.scope(2);
          ticks += 8 * unit;
          const auto inner = probe.scope(3);
          ticks += 16 * unit;
        }
        ticks += 4 * unit;
      }
    });
  });
}

void expect_nested_counts(const Metric& metric, double unit) {
  constexpr std::array kPerItem{1, 6, 8, 16, 0};
  for (int phase = 0; phase < std::ssize(kPerItem); ++phase) {
    EXPECT_NEAR(count(metric, phase, 0), 300 * kPerItem[phase] * unit, 1e-6) << "phase " << phase;
    EXPECT_NEAR(count(metric, phase, 1), 100 * kPerItem[phase] * unit, 1e-6) << "phase " << phase;
  }
}

TEST_F(Sde, NestedScopesAreCountedExactlyOnTwoThreads) {
  const Profiler profiler = exact({ticks_event(1)});
  std::barrier together(2);
  const auto measure = [&](long long unit) {
    together.arrive_and_wait();
    return profiler.measure(nested_load(unit));
  };
  // The second round's threads may get the ids of the first's.
  for (int round = 0; round < 2; ++round) {
    auto first = std::async(std::launch::async, measure, 1);
    auto second = std::async(std::launch::async, measure, 13);
    const Profile profile = first.get();
    EXPECT_EQ(profile[ticks_event(1)].source, "papi");
    EXPECT_EQ(profile[ticks_event(1)].total, 400 * 31);
    EXPECT_EQ(profile[ticks_event(1)].coverage, 1.0);
    expect_nested_counts(profile[ticks_event(1)], 1);
    expect_nested_counts(second.get()[ticks_event(1)], 13);
  }
}

TEST_F(Sde, TheCostOfReadingIsTakenOff) {
  const Metric metric = exact({"sde:::test::reads"}).measure(nested_load(1))["sde:::test::reads"];
  EXPECT_NEAR(share(metric, 0), 1.0 / 31, 1e-9);
  EXPECT_NEAR(share(metric, 3), 16.0 / 31, 1e-9);
}

TEST_F(Sde, ReadingSomeItemsGivesTheSameShares) {
  const Metric metric = exact({ticks_event(1)}, 10).measure(nested_load(1, 200'000))[ticks_event(1)];
  EXPECT_NEAR(share(metric, 1), 6.0 / 31, 1e-9);
  EXPECT_EQ(share(metric, 4), 0) << "the set-up was counted";
  EXPECT_NEAR(count(metric, 3, 1) / count(metric, 3, 0), 1.0 / 3, 0.03);
  EXPECT_NEAR(metric.coverage.value_or(0), 1, 0.05);
}

TEST_F(Sde, LanesAreKeptApartOutsideAnyScope) {
  const Replay load([](auto probe, const Measure& measure) {
    measure([&] {
      for (const int lane : {0, 1, 1, 0}) {
        probe.set_lane(lane);
        ticks += lane == 0 ? 10 : 1;
      }
    });
  });
  const Metric metric = exact({ticks_event(1)}).measure(load)[ticks_event(1)];
  EXPECT_NEAR(count(metric, 0, 0), 20, 1e-6);
  EXPECT_NEAR(count(metric, 0, 1), 2, 1e-6);
}

TEST_F(Sde, EachGroupOfEventsGetsItsOwnReplay) {
  std::vector<std::string> events;
  events.reserve(multiples.size());
  for (const long long multiple : multiples) events.push_back(ticks_event(multiple));
  EXPECT_THAT(detail::plan_events(detail::papi_source(), events).groups,
              ElementsAre(ElementsAre(0, 1, 2, 3, 4), ElementsAre(5, 6)));
  const Profile profile = exact(events).measure(nested_load(1));
  for (const long long multiple : multiples) expect_nested_counts(profile[ticks_event(multiple)], multiple);
}

TEST_F(Sde, DiscoveryFallsBackToANameThatCounts) {
  const std::vector<detail::MetricInfo> catalog{
      {"found", "", {"NO_SUCH_EVENT", "sde:::test::dead", "sde:::test::reads", ticks_event(1)}},
      {"lost", "", {"NO_SUCH_EVENT", "sde:::test::dead"}}};
  const auto plan = detail::plan_events(detail::papi_source(), {"lost", "found"}, catalog);
  EXPECT_EQ(plan.events[0].event, "");
  EXPECT_THAT(plan.events[0].missing, HasSubstr("counts nothing"));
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
  const Metric few = sample_pushed(overflowing(0), pushing_load(pushed[0], 4, 1));
  EXPECT_FALSE(few.shares);
  EXPECT_THAT(few.missing, HasSubstr("cover only 25%"));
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
  const Profile profile = Profiler({.counters = "none", .method = "exact"}).measure(nested_load(1));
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

INSTANTIATE_TEST_SUITE_P(, Hardware, testing::Values("papi", "perf"),
                         [](const auto& test) { return test.param; });

}  // namespace
}  // namespace dynlab::test

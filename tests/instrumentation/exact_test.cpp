// The method `exact`, on counts that no noise can move.
#include <gmock/gmock.h>

#include <barrier>
#include <future>

#include "instrumentation/sources/events.hpp"
#include "tests/instrumentation/loads.hpp"
#include "tests/instrumentation/software_events.hpp"

namespace dynlab::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

Profiler exact(const std::vector<std::string>& events, std::uint32_t every = 1) {
  return Profiler({.counters = "papi", .method = "exact", .events = events, .exact_every = every});
}

// Per item, in units: 1 outside any scope, 2 + 4 in phase 1, and 8 and 16 in phases nested in it.
// One item in four is of kind 1. The set-up, which must not count, has scopes and items of its own.
Replay nested_load(long long unit, int items = 400) {
  return Replay([=](auto probe, const Measure& measure) {
    for (int i = 0; i < items; ++i) {
      probe.start_item(1);
      const auto scope = probe.scope(4);
      ticks += 1000;
    }
    measure([&] {
      for (int i = 0; i < items; ++i) {
        probe.start_item(i % 4 == 3 ? 1 : 0);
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

TEST_F(Sde, TheClosingPhaseCountsOnceHoweverFewItemsAreRead) {
  Replay replay([](auto probe, const Measure& measure) {
    measure([&] {
      for (int i = 0; i < 40'000; ++i) {
        probe.start_item(0);
        ++ticks;
      }
      const auto scope = probe.scope(6);
      ticks += 40'000;
    });
  });
  replay.closing_phase = 6;
  for (const std::uint32_t every : {1, 10})
    EXPECT_NEAR(share(exact({ticks_event(1)}, every).measure(replay)[ticks_event(1)], 6), 0.5, 0.02) << every;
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

TEST_F(Sde, KindsAreKeptApartOutsideAnyScope) {
  const Replay load([](auto probe, const Measure& measure) {
    measure([&] {
      for (const int kind : {0, 1, 1, 0}) {
        probe.start_item(kind);
        ticks += kind == 0 ? 10 : 1;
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

TEST_F(Sde, PhasesThatDoNotAddUpToTheTotalGiveNoShares) {
  const auto with_hooks_at = [](int percent) {
    const Replay load([=](auto probe, const Measure& measure) {
      measure([&] {
        const auto scope = probe.scope(1);
        ticks += std::is_same_v<decltype(probe), HookProbe> ? percent : 100;
      });
    });
    return exact({ticks_event(1)}).measure(load)[ticks_event(1)];
  };
  for (const int percent : {85, 120}) EXPECT_EQ(share(with_hooks_at(percent), 1), 1);
  for (const int percent : {75, 130}) {
    const Metric metric = with_hooks_at(percent);
    EXPECT_EQ(metric.total, 100);
    EXPECT_FALSE(metric.shares);
    EXPECT_THAT(metric.missing, HasSubstr("add up to " + std::to_string(percent) + "%"));
  }
}

template <class Probe>
void nest(Probe probe, int depth) {
  const auto scope = probe.scope(depth % 3 + 1);
  if (depth > 1) nest(probe, depth - 1);
  ++ticks;
}

TEST_F(Sde, ScopesNestToAnyDepth) {
  const Replay load([](auto probe, const Measure& measure) { measure([&] { nest(probe, 3000); }); });
  const Metric metric = exact({ticks_event(1)}).measure(load)[ticks_event(1)];
  for (const int phase : {1, 2, 3}) EXPECT_NEAR(count(metric, phase, 0), 1000, 1e-6);
}

}  // namespace
}  // namespace dynlab::test

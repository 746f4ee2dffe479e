// The rules for disturbed and imprecise passes. A pass loses its CPU by sleeping, or has made-up clocks.
#include <gmock/gmock.h>

#include <fstream>
#include <random>
#include <thread>

#include "experiments/cli/steadiness.hpp"
#include "experiments/run/passes.hpp"
#include "instrumentation/passes/timing.hpp"
#include "instrumentation/system/cpus.hpp"
#include "instrumentation/system/process.hpp"
#include "instrumentation/system/watch.hpp"

namespace dynlab::detail {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;

TEST(PassClocks, CountTimeOffTheCpuAndStealBeyondATick) {
  EXPECT_FALSE((PassClocks{1, 0.96}.disturbed()));
  EXPECT_TRUE((PassClocks{1, 0.94}.disturbed()));
  EXPECT_TRUE((PassClocks{1, 1, 0, 0.1}.disturbed()));
  EXPECT_FALSE((PassClocks{0.02, 0.02, 0, 0.01}.disturbed()));
}

TEST(Watch, SeesASleepUnlessItIsSkipped) {
  Watch watch;
  const auto start = std::chrono::steady_clock::now();
  watch.skip([] { std::this_thread::sleep_for(50ms); });
  std::this_thread::sleep_for(20ms);
  const PassClocks clocks = watch.stop();
  EXPECT_TRUE(clocks.disturbed());
  EXPECT_GE(clocks.lost_seconds(), 0.015);
  EXPECT_LE(clocks.seconds, seconds_since(start) - 0.04);
}

Timing pass_of(double ns, double lost = 0, double loop_ns = 100) {
  return {.curve = {{1, ns}}, .clocks = {1, 1 - lost}, .pace_ns = loop_ns};
}

TEST(TimedPasses, ADisturbedPassIsDoneAgainAndDoesNotCount) {
  TimedPasses passes;
  EXPECT_FALSE(passes.add(pass_of(200, 0.5), 100));
  EXPECT_TRUE(passes.wants_more(60));
  EXPECT_TRUE(passes.add(pass_of(100), 100));
  EXPECT_FALSE(passes.wants_more(120));
  const Timing result = passes.result();
  EXPECT_EQ(std::tuple(result.ns(), result.passes, result.passes_tried), std::tuple(100, 1, 2));
}

TEST(TimedPasses, AShortPassBetweenDisturbedOnesDoesNotCount) {
  TimedPasses passes;
  const auto add = [&](double ns, bool clean) {
    passes.add({.curve = {{1, ns}}, .clocks = {0.01, clean ? 0.01 : 0.005}}, 0);
    return passes.result();
  };
  EXPECT_EQ(add(130, true).ns(), 130);
  EXPECT_TRUE(add(200, false).clocks.disturbed());
  EXPECT_TRUE(add(125, true).clocks.disturbed());
  EXPECT_TRUE(passes.wants_more(1));
  EXPECT_EQ(add(100, true).ns(), 100);
}

TEST(TimedPasses, RedoingIsBounded) {
  TimedPasses passes;
  for (int i = 0; i < 3; ++i) passes.add(pass_of(200 + i, 0.5), 100);
  EXPECT_TRUE(passes.wants_more(0.4));
  EXPECT_FALSE(passes.wants_more(0.6));
  EXPECT_TRUE(passes.result().clocks.disturbed());
}

TEST(TimedPasses, APrecisionNeedsSixCloseOnesAtFullPace) {
  TimedPasses passes(0.02);
  for (int i = 0; i < 6; ++i) passes.add(pass_of(170, 0, 200), 100);
  for (const double ns : {100, 101, 99, 100, 101, 100}) {
    EXPECT_TRUE(passes.wants_more(1));
    passes.add(pass_of(ns), 100);
  }
  EXPECT_FALSE(passes.wants_more(1));
  const Timing result = passes.result();
  EXPECT_EQ(std::tuple(result.ns(), result.lowest_ns, result.highest_ns, result.precise),
            std::tuple(100, 99, 101, true));
}

TEST(TimedPasses, APrecisionIsGivenUpWhenTheBudgetIsSpent) {
  TimedPasses passes(0.02);
  for (int i = 0; i < 15; ++i) passes.add(pass_of(100 + 10 * i), 100);
  EXPECT_TRUE(passes.wants_more(9));
  EXPECT_FALSE(passes.wants_more(11));
  EXPECT_FALSE(passes.result().precise);
}

TEST(PrecisionOfMedian, HoldsTheTruth95TimesIn100) {
  EXPECT_FALSE(precision_of_median({1, 2, 3, 4, 5}));
  EXPECT_EQ(precision_of_median({1, 8, 9, 10, 10, 10, 11, 11, 99}), 0.2);
  std::mt19937 random(1);
  std::lognormal_distribution<double> skewed(0, 0.5);
  for (const int count : {6, 15, 2000}) {
    int held = 0;
    for (int trial = 0; trial < 300; ++trial) {
      std::vector<double> values(count);
      for (double& value : values) value = skewed(random);
      std::sort(values.begin(), values.end());
      held += std::abs(1 / values[(count - 1) / 2] - 1) <= precision_of_median(values).value() ? 1 : 0;
    }
    EXPECT_GE(held, 279) << count;
  }
}

// Sleeps at the update that `naps` names for its pass.
struct Napping {
  static constexpr AlgorithmInfo kInfo{"Napping", Problem::matching};
  static inline std::function<int(int pass)> naps;
  static inline int passes = 0;

  Napping(const Config&, NoProbe) : until_nap(naps(passes++)) {}
  void insert(Vertex, Vertex) {
    if (until_nap-- == 0) std::this_thread::sleep_for(200ms);
  }
  static void erase(Vertex, Vertex) {}
  static Vertex mate(Vertex) { return kNoVertex; }
  int until_nap;
};

Latency latency_with(std::function<int(int)> naps) {
  Napping::naps = std::move(naps);
  Napping::passes = 0;
  Variant variant;
  fill_in<Napping, NoProbe>(variant);
  const std::vector updates(100, Update::insert(0, 1));
  const History history(2, updates);
  return measure_latency({variant, {2, 1}, history, 0, 0});
}

TEST(Latency, AWaitDoesNotPassForTheWorstUpdate) {
  const Latency once = latency_with([](int pass) { return pass == 0 ? 5 : -1; });
  EXPECT_FALSE(once.clocks.disturbed());
  EXPECT_LT(once.worst, 2e8);
  const Latency anywhere = latency_with([](int pass) { return pass; });
  EXPECT_TRUE(anywhere.clocks.disturbed());
  EXPECT_LT(anywhere.worst, 2e8);
  EXPECT_GT(latency_with([](int) { return 5; }).worst, 1.9e8);
}

Metric exact_time(int passes_with_a_nap) {
  const Replay replay([&](auto probe, const Measure& measure) {
    const bool naps = std::is_same_v<decltype(probe), HookProbe> && passes_with_a_nap-- > 0;
    measure([&] {
      const auto scope = probe.scope(1);
      if (naps) std::this_thread::sleep_for(150ms);
      time_speed_loop();
    });
  });
  return Profiler({.counters = "none", .method = "exact"}).measure(replay, 1e-6)["time"];
}

TEST(Exact, RedoesADisturbedPassAndSaysIfNoneIsClean) {
  const Metric mended = exact_time(2);  // the first only counts entries
  EXPECT_FALSE(mended.disturbed);
  EXPECT_LT(mended.clocks.value().seconds, 0.15);
  EXPECT_TRUE(exact_time(1000).disturbed);
}

TEST(Sampling, KeepsWholePassesAndDropsOneThatIsCutShort) {
  const auto sampled = [](int whole_passes) {
    const Replay replay([&](auto probe, const Measure& measure) {
      const bool cut = std::is_same_v<decltype(probe), MarkProbe> && whole_passes-- == 0;
      measure([&] {
        const auto scope = probe.scope(cut ? 2 : 1);
        for (int i = 0; i < 50'000; ++i) time_speed_loop();
        if (cut) throw OutOfTime();
      });
    });
    return Profiler({.counters = "none", .sample_rate = 10'000, .samples = 1'000'000})
        .measure(replay, 1)["time"];
  };
  EXPECT_EQ(sampled(0).missing, kPassTimeLimit);
  const auto shares = sampled(1).shares.value();
  EXPECT_GT(shares[1][0], 0.5);
  EXPECT_EQ(shares[2][0], 0);
}

std::vector<std::string> named_causes(const Steadiness& found) {
  std::vector<std::string> names;
  for (const Unsteadiness& cause : causes_of(found))
    names.push_back(cause.fix.empty() ? "no fix" : cause.cause);
  return names;
}

TEST(Steadiness, NamesEachCauseThatItSees) {
  EXPECT_THAT(named_causes({.waiting_share = 0.01, .governor = "performance"}), ElementsAre());
  EXPECT_THAT(named_causes({.lost_share = 0.5, .waiting_share = 0.5}), ElementsAre("load"));
  EXPECT_THAT(named_causes({.lost_share = 0.2, .waiting_share = 0, .steal_share = 0.2}),
              ElementsAre("steal"));
  EXPECT_THAT(named_causes({.lost_share = 0.2, .waiting_share = 0}), ElementsAre("stops"));
  EXPECT_THAT(named_causes({.governor = "powersave"}), ElementsAre("governor"));
  EXPECT_THAT(named_causes({.slowed_share = 0.5, .sibling_busy_share = 0.5}), ElementsAre("sibling"));
  EXPECT_THAT(named_causes({.slowed_share = 0.5}), ElementsAre("speed"));
}

TEST(Steadiness, ReadsTheGovernorTheLoadAndTheSibling) {
  const Pin pin;
  const TemporaryFolder root;
  const auto put = [&](const std::string& path, const std::string& text) {
    std::filesystem::create_directories((root.path() / path).parent_path());
    std::ofstream(root.path() / path) << text;
  };
  const std::string cpu = std::to_string(sched_getcpu());
  put("sys/devices/system/cpu/cpu" + cpu + "/cpufreq/scaling_governor", "ondemand\n");
  put("sys/devices/system/cpu/cpu" + cpu + "/topology/thread_siblings_list", cpu + ",5000\n");
  put("proc/loadavg", "3.50 1.00 0.50 1/100 7\n");
  put("proc/stat", "cpu  0 0 0 0 0 0 0 0\ncpu5000 100 20 30 999 999 40 10 70 0 0\n");
  const Steadiness found = measure_steadiness(0, root.path());
  EXPECT_EQ(found.governor, "ondemand");
  EXPECT_EQ(found.load_average, 3.5);
  EXPECT_EQ(found.sibling_busy_share, 0);
  const CpuSeconds sibling = read_cpu_seconds(5000, (root.path() / "proc/stat").c_str()).value();
  EXPECT_DOUBLE_EQ(sibling.busy, 2);
  EXPECT_DOUBLE_EQ(sibling.steal, 0.7);
}

}  // namespace
}  // namespace dynlab::detail

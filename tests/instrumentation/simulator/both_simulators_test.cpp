// What callgrind and the one-pass simulator must both do.
#include <csignal>
#include <cstdlib>
#include <optional>

#include "instrumentation/passes/kernels.hpp"
#include "instrumentation/self_test/self_test.hpp"
#include "tests/instrumentation/simulator/simulated.hpp"

namespace dynlab::test {
namespace {

using testing::HasSubstr;

constexpr int kTurns = 8;

// Kind 0 has a scan in phase 1 and, nested in it, a chase in phase 2. Kind 1 goes round a short chase
// outside any scope.
Replay phased_kernel() {
  return Replay([](auto probe, const Measure& measure) {
    const std::vector<detail::ChaseLine> scanned(kLines);
    const auto chase = detail::make_chase(kLines);
    const auto short_chase = detail::make_chase(kFewLines);
    measure([&] {
      std::uint64_t at = 0;
      for (const detail::ChaseLine& line : scanned) {
        const auto outer = probe.scope(1);
        load(line.next);
        const auto inner = probe.scope(2);
        load(chase[at].next);
        at = chase[at].next;
      }
      probe.start_item(1);
      for (int i = 0; i < kTurns * kFewLines; ++i, at = short_chase[at].next) load(short_chase[at].next);
    });
  });
}

// Sweeps twice over lines that fit the last level alone, and reads two words of each, again and again.
// The second sweep reads other words.
Replay line_use_kernel(int reads_per_word) {
  return Replay([=](auto, const Measure& measure) {
    struct alignas(64) Line {
      std::array<std::uint64_t, 8> words;
    };
    const std::vector<Line> lines(kFewLines);
    measure([&lines, reads_per_word] {
      const int reads = 2 * reads_per_word;
      for (const int first : {0, 4}) {
        for (const Line& line : lines) {
          for (int i = 0; i < reads; ++i) load(line.words[first + i % 2]);
        }
      }
    });
  });
}

Replay chase_kernel(bool warm) {
  return Replay([=](auto, const Measure& measure) {
    const auto chase = detail::make_chase(kFewLines);
    const auto go_round = [&] {
      for (std::uint64_t i = 0, at = 0; i < kFewLines; ++i, at = chase[at].next) load(chase[at].next);
    };
    warm ? warm_up(go_round) : go_round();
    measure(go_round);
  });
}

template <class Misdeed>
Replay only_when_simulated(Misdeed misdeed) {
  return Replay([=](auto, const Measure& measure) {
    measure([=] {
      if (is_subject) misdeed();
    });
  });
}

const Kernels kCommonKernels{
    {"phased", phased_kernel()},
    {"line use", line_use_kernel(5)},
    {"hot lines", line_use_kernel(60)},
    {"cold chase", chase_kernel(false)},
    {"warm chase", chase_kernel(true)},
    {"throws", only_when_simulated([] { throw std::invalid_argument("this kernel is broken"); })},
    {"crashes", only_when_simulated([] { std::raise(SIGSEGV); })},
    {"is killed", only_when_simulated([] { std::raise(SIGKILL); })}};

class Variable {
 public:
  Variable(const char* name, const std::string& value) : name_(name) {
    if (const char* before = std::getenv(name)) before_ = before;
    setenv(name, (value + before_.value_or("")).c_str(), 1);
  }
  ~Variable() { before_ ? setenv(name_, before_->c_str(), 1) : unsetenv(name_); }

 private:
  const char* name_;
  std::optional<std::string> before_;
};

class EitherSimulator : public Simulated, public testing::WithParamInterface<const char*> {
 protected:
  std::string simulator() const override { return GetParam(); }
  static bool is_callgrind() { return GetParam() == std::string("callgrind"); }
};
INSTANTIATE_TEST_SUITE_P(Each, EitherSimulator, testing::Values("one-pass", "callgrind"));

TEST_F(Simulated, CountsTheEntriesOfPhasesInPlaceOfANativePass) {
  const Profiler profiler({.counters = "simulated", .samples = 1});
  Replay replay = kernel("phased");
  replay.simulator_counts_entries = true;
  Profile profile = profiler.measure(replay);
  EXPECT_EQ(profile.entries[2][0], 0);
  profiler.simulate(profile, {.arguments = {kServe, "phased"}, .simulator = "one-pass"});
  EXPECT_EQ(profile.entries[2][0], kLines);
  EXPECT_EQ(profile.entries, profiler.measure(kernel("phased")).entries);
}

TEST_P(EitherSimulator, PhasesHaveTheMissesThatArithmeticPredicts) {
  const Profile profile = simulate("phased", {.kinds_apart = true, .middle_level = true});
  constexpr double kSlack = 0.02 * kLines;
  for (const char* name : {"l1d_misses", "l2_misses", "llc_misses"}) {
    EXPECT_EQ(profile[name].source, "simulated");
    EXPECT_NEAR(profile[name].coverage.value_or(is_callgrind() ? 0 : 1), 1, 0.02) << name;
    EXPECT_NEAR(count(profile[name], 2, 0), kLines, kSlack) << name;
    EXPECT_NEAR(count(profile[name], 0, 0), 0, kSlack) << name;
  }
  EXPECT_NEAR(count(profile["l1d_misses"], 1, 0), kLines, kSlack);
  EXPECT_NEAR(count(profile["l1d_misses"], 0, 1), kTurns * kFewLines, kSlack);
  EXPECT_NEAR(count(profile["l2_misses"], 0, 1), kTurns * kFewLines, kSlack);
  EXPECT_NEAR(count(profile["llc_misses"], 0, 1), kFewLines, 0.02 * kFewLines);
  EXPECT_LT(count(profile["llc_misses"], 1, 0), 0.9 * kLines) << "the prefetcher hides nothing of a scan";
  EXPECT_EQ(profile["instructions"].shares.has_value(), !is_callgrind());
  EXPECT_EQ(profile.simulator, simulator());
  EXPECT_FALSE(profile["cycles"].total);
}

TEST_P(EitherSimulator, CountsDependNeitherOnTheRunNorOnItsEnvironment) {
  const Profile first = simulate("phased");
  const Variable longer("LD_LIBRARY_PATH", "/nowhere" + std::string(1000, 'x') + ":");
  const Profile second = simulate("phased");
  for (const char* name : {"instructions", "l1d_misses", "llc_misses"}) {
    EXPECT_GT(first[name].total, 0) << name;
    EXPECT_EQ(first[name].total, second[name].total) << name;
    EXPECT_EQ(first[name].shares, second[name].shares) << name;
  }
  EXPECT_FALSE(first["l1d_misses"].kinds_apart);
  EXPECT_EQ(first["l2_misses"].total.has_value(), !is_callgrind());
  EXPECT_EQ(first.structures, second.structures);
  EXPECT_EQ(first.miss_curve, second.miss_curve);
}

TEST_P(EitherSimulator, TheSelfTestFindsItsKernelsRight) {
  int simulated = 0;
  for (const detail::SelfCheck& check : detail::self_test("simulated", kServe, simulator())) {
    if (check.source != "simulated") continue;
    ++simulated;
    EXPECT_NEAR(check.measured.value_or(0), check.expected, 0.02 * check.expected)
        << check.kernel << ", " << check.metric;
    EXPECT_FALSE(check.wrong());
  }
  EXPECT_GE(simulated, 3);
}

TEST_P(EitherSimulator, LineUseIsWhatTheKernelDoes) {
  const Profile profile = simulate("line use", {.line_use = true});
  const auto expect = [&](const char* name, double truth) {
    EXPECT_NEAR(profile[name].total.value_or(0), truth, 0.02 * truth) << name;
  };
  expect("l1d_bytes_used_per_line", 16);
  expect("l1d_accesses_per_line", 10);
  expect("llc_bytes_used_per_line", 32);
  expect("llc_accesses_per_line", 20);
}

TEST_P(EitherSimulator, MuchReuseIsRightOrMissing) {
  const Profile profile = simulate("hot lines", {.line_use = true});
  if (is_callgrind()) {
    EXPECT_FALSE(profile["llc_accesses_per_line"].total);
    EXPECT_THAT(profile["llc_accesses_per_line"].missing, HasSubstr("above 100"));
  } else {
    EXPECT_NEAR(total(profile, "llc_accesses_per_line"), 240, 0.1 * 240);
  }
  EXPECT_TRUE(profile["llc_bytes_used_per_line"].total);
}

TEST_P(EitherSimulator, ATimeLimitLeavesFiguresMissing) {
  const Profile profile = simulate("phased", {.line_use = true, .time_limit = 1e-3});
  for (const char* name : {"l1d_misses", "llc_bytes_used_per_line"}) {
    EXPECT_FALSE(profile[name].total);
    EXPECT_THAT(profile[name].missing, HasSubstr("time limit"));
  }
}

TEST_P(EitherSimulator, AWarmUpLeavesTheCachesWarmAndIsNotCounted) {
  const Profile cold = simulate("cold chase", {.prefetcher = false});
  const Profile warm = simulate("warm chase", {.prefetcher = false});
  EXPECT_NEAR(total(cold, "llc_misses"), kFewLines, kStray);
  EXPECT_NEAR(total(warm, "llc_misses"), 0, kStray);
  EXPECT_NEAR(total(warm, "l1d_misses"), kFewLines, 0.02 * kFewLines);
  EXPECT_NEAR(total(warm, "instructions"), total(cold, "instructions"), 100);
}

TEST_P(EitherSimulator, AFailureNamesItsCauseAndKeepsTheNativeFigures) {
  for (const auto& [name, cause] :
       {std::pair("throws", "this kernel is broken"), {"crashes", "signal 11"}, {"is killed", "signal 9"}}) {
    const Profiler profiler({.counters = "simulated", .samples = 1});
    Profile profile = profiler.measure(kernel(name));
    const auto attempt = [&, name = name] {
      profiler.simulate(profile, {.arguments = {kServe, name}, .simulator = simulator()});
    };
    EXPECT_THAT(attempt, testing::ThrowsMessage<std::runtime_error>(HasSubstr(cause)));
    EXPECT_TRUE(profile["time"].total);
    EXPECT_FALSE(profile["l1d_misses"].total);
    EXPECT_THAT(profile["l1d_misses"].missing, HasSubstr(cause));
    EXPECT_TRUE(profile.structures.empty());
  }
}

}  // namespace
}  // namespace dynlab::test

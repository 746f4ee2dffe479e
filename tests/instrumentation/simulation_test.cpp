// The simulator against arithmetic. It runs this program again, so `main` is here.
#include <gmock/gmock.h>

#include <cstdlib>

#include "instrumentation/api/diagnosis.hpp"
#include "instrumentation/self_test/kernels.hpp"
#include "tests/instrumentation/loads.hpp"

namespace dynlab::test {
namespace {

using testing::HasSubstr;

constexpr const char* kServe = "--serve-simulation";
constexpr const char* kModel = "32K:8,128K:8,1M:8";
constexpr int kLines = 1 << 16;     // four times the last level
constexpr int kFewLines = 1 << 13;  // four times the middle level, and half the last
constexpr int kTurns = 8;

// valgrind drops a load whose value is never used, even a volatile one. Hence the branch.
[[gnu::always_inline]] inline void load(const volatile std::uint64_t& word) {
  if (word == ~std::uint64_t{0}) std::abort();
}

// Lane 0 has a scan in phase 1 and, nested in it, a chase in phase 2. Lane 1 goes round a short chase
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
      probe.set_lane(1);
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

Replay kernel(const std::string& name) {
  if (name == "phased") return phased_kernel();
  if (name == "line use") return line_use_kernel(5);
  if (name == "hot lines") return line_use_kernel(60);
  if (name == "broken") throw std::invalid_argument("this kernel is broken");
  return detail::known_kernel(name, true);
}

class Simulation : public testing::Test {
 protected:
  void SetUp() override {
    if (const auto why = why_unavailable({.counters = "simulated"}); !why.empty()) GTEST_SKIP() << why;
  }

  static Profile simulate(const std::string& name, SimulationOptions options = {}) {
    const Profiler profiler({.counters = "simulated", .samples = 1});
    Profile profile = profiler.measure(kernel(name));
    options.model = CacheModel::parse(kModel);
    if (options.arguments.empty()) options.arguments = {kServe, name};
    profiler.simulate(profile, options);
    return profile;
  }
};

TEST_F(Simulation, PhasesHaveTheMissesThatArithmeticPredicts) {
  const Profile profile = simulate("phased", {.lanes = true, .middle_level = true});
  constexpr double kSlack = 0.02 * kLines;
  for (const char* name : {"l1d_misses", "l2_misses", "llc_misses"}) {
    EXPECT_EQ(profile[name].source, "simulated");
    EXPECT_NEAR(profile[name].coverage.value_or(0), 1, 0.02) << name;
    EXPECT_NEAR(count(profile[name], 2, 0), kLines, kSlack) << name;
    EXPECT_NEAR(count(profile[name], 0, 0), 0, kSlack) << name;
  }
  EXPECT_NEAR(count(profile["l1d_misses"], 1, 0), kLines, kSlack);
  EXPECT_NEAR(count(profile["l1d_misses"], 0, 1), kTurns * kFewLines, kSlack);
  EXPECT_NEAR(count(profile["l2_misses"], 0, 1), kTurns * kFewLines, kSlack);
  EXPECT_NEAR(count(profile["llc_misses"], 0, 1), kFewLines, 0.02 * kFewLines);
  EXPECT_LT(count(profile["llc_misses"], 1, 0), 0.9 * kLines) << "the prefetcher hides nothing of a scan";
  EXPECT_FALSE(profile["instructions"].shares);
  EXPECT_FALSE(profile["cycles"].total);
}

TEST_F(Simulation, CountsDependNeitherOnTheRunNorOnItsEnvironment) {
  const Profile first = simulate("phased");
  const std::string padding = "/nowhere" + std::string(1000, 'x');
  const char* const path = std::getenv("LD_LIBRARY_PATH");
  const std::string before = path != nullptr ? path : "";
  setenv("LD_LIBRARY_PATH", (padding + ":" + before).c_str(), 1);
  const Profile second = simulate("phased");
  path != nullptr ? setenv("LD_LIBRARY_PATH", before.c_str(), 1) : unsetenv("LD_LIBRARY_PATH");
  for (const char* name : {"instructions", "l1d_misses", "llc_misses"}) {
    EXPECT_GT(first[name].total, 0) << name;
    EXPECT_EQ(first[name].total, second[name].total) << name;
    EXPECT_EQ(first[name].shares, second[name].shares) << name;
  }
  EXPECT_FALSE(first["l1d_misses"].lanes_apart);
  EXPECT_FALSE(first["l2_misses"].total);
}

TEST_F(Simulation, TheSelfTestFindsItsKernelsRight) {
  int simulated = 0;
  for (const detail::SelfCheck& check : detail::self_test("simulated", kServe)) {
    if (check.source != "simulated") continue;
    ++simulated;
    EXPECT_NEAR(check.measured.value_or(0), check.expected, 0.02 * check.expected)
        << check.kernel << ", " << check.metric;
    EXPECT_FALSE(check.wrong());
  }
  EXPECT_GE(simulated, 3);
}

TEST_F(Simulation, LineUseIsWhatTheKernelDoes) {
  const Profile profile = simulate("line use", {.line_use = true});
  const auto expect = [&](const char* name, double truth) {
    EXPECT_NEAR(profile[name].total.value_or(0), truth, 0.02 * truth) << name;
  };
  expect("l1d_bytes_used_per_line", 16);
  expect("l1d_accesses_per_line", 10);
  expect("llc_bytes_used_per_line", 32);
  expect("llc_accesses_per_line", 20);
}

TEST_F(Simulation, ReuseBeyondItsResolutionIsMissing) {
  const Profile profile = simulate("hot lines", {.line_use = true});
  EXPECT_FALSE(profile["llc_accesses_per_line"].total);
  EXPECT_THAT(profile["llc_accesses_per_line"].missing, HasSubstr("above 100"));
  EXPECT_TRUE(profile["llc_bytes_used_per_line"].total);
}

TEST_F(Simulation, ATimeLimitLeavesFiguresMissing) {
  const Profile profile = simulate("phased", {.line_use = true, .time_limit = 1e-3});
  for (const char* name : {"l1d_misses", "llc_bytes_used_per_line"}) {
    EXPECT_FALSE(profile[name].total);
    EXPECT_THAT(profile[name].missing, HasSubstr("time limit"));
  }
}

TEST_F(Simulation, AFailureNamesItsCause) {
  EXPECT_THAT(
      [] {
        simulate("phased", {.arguments = {kServe, "broken"}});
      },
      testing::ThrowsMessage<std::runtime_error>(HasSubstr("this kernel is broken")));
}

TEST(CacheModels, AreParsedAndDescribed) {
  EXPECT_EQ(CacheModel::parse("paper").describe(),
            "paper: L1 32 KiB 8-way, L2 256 KiB 8-way, LL 20 MiB 20-way");
  const CacheModel model = CacheModel::parse("48k:12,1280K:10,32M:16");
  EXPECT_EQ(model.describe(), "custom: L1 48 KiB 12-way, L2 1280 KiB 10-way, LL 32 MiB 16-way");
  EXPECT_EQ(model.l2.bytes, 1280 << 10);
  EXPECT_EQ(model.llc.ways, 16);
}

TEST(CacheModels, BadOnesAreRefusedWithTheCause) {
  const auto expect_refused = [](const char* text, const char* cause) {
    EXPECT_THAT([&] { CacheModel::parse(text); }, testing::ThrowsMessage<Unavailable>(HasSubstr(cause)))
        << text;
  };
  for (const char* text : {"", "xeon", "32K:8,256K:8", "32K:8,256K:8,20M:20,", "32:8,256K:8,20M:20"}) {
    expect_refused(text, "unknown cache model");
  }
  for (const char* text :
       {"32K:0,256K:8,20M:20", "32K:8,256K:8,20M:16", "32K:8,256K:8,2048M:16", "-32K:8,256K:8,20M:20"}) {
    expect_refused(text, "cannot simulate");
  }
  expect_refused("20M:20,256K:8,32K:8", "small to large");
}

}  // namespace
}  // namespace dynlab::test

int main(int argc, char** argv) {
  if (argc == 3 && std::string_view(argv[1]) == dynlab::test::kServe) {
    dynlab::serve_simulation(dynlab::test::kernel(argv[2]));
  }
  testing::InitGoogleMock(&argc, argv);
  return RUN_ALL_TESTS();
}

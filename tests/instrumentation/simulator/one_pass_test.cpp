// The one-pass simulator against arithmetic.
#include <sys/mman.h>
#include <sys/wait.h>

#include <atomic>
#include <cstring>
#include <random>
#include <thread>

#include "instrumentation/passes/kernels.hpp"
#include "tests/instrumentation/simulator/simulated.hpp"

#ifdef __x86_64__
#include <immintrin.h>

namespace dynlab::test {
namespace {

constexpr std::size_t kPage = 4096, kHugePage = 2 << 20, kArea = 32 << 20;
constexpr int kSweeps = 4;

// `work(probe, memory)` is measured, on zeros that start at a huge page's boundary.
template <class Work>
Replay on_fresh_memory(Work work, std::initializer_list<int> advice = {}) {
  return Replay([work, advice = std::vector(advice)](auto probe, const Measure& measure) {
    void* const area =
        mmap(nullptr, kArea + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    char* const start = static_cast<char*>(area) + (-reinterpret_cast<std::uintptr_t>(area) % kHugePage);
    for (const int piece : advice) madvise(start, kArea, piece);
    measure([&] { work(probe, start); });
    munmap(area, kArea + kHugePage);
  });
}

void read_at(const char* place) { load(*reinterpret_cast<const std::uint64_t*>(place)); }

Replay walk(std::size_t steps, std::size_t stride, int sweeps = kSweeps,
            std::initializer_list<int> advice = {}) {
  return on_fresh_memory(
      [=](auto, char* memory) {
        for (std::size_t left = sweeps, count = steps, step = stride; left != 0; --left) {
          for (std::size_t i = 0; i < count; ++i) read_at(memory + i * step);
        }
      },
      advice);
}

Replay chase_of(std::size_t lines) {
  return Replay([=](auto, const Measure& measure) {
    const auto chase = detail::make_chase(lines);
    measure([&] {
      for (std::uint64_t i = 0, at = 0; i < kSweeps * lines; ++i, at = chase[at].next) load(chase[at].next);
    });
  });
}

[[gnu::target("avx2"), gnu::always_inline]] inline void use(__m256i value) {
  if (_mm256_testz_si256(value, value) == 0) std::abort();
}

// Each of these touches something of every other line, in a phase of its own.
[[gnu::target("avx2")]] void use_vectors(auto probe, char* memory) {
  const __m256i numbers = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
  __m256i none = _mm256_setzero_si256();
  __m256i first_half = _mm256_cmpgt_epi32(_mm256_set1_epi32(4), numbers);
  __m256i all = _mm256_set1_epi32(-1);
  asm volatile("" : "+x"(none), "+x"(first_half), "+x"(all));
  for (int phase = 1; phase <= 7; ++phase) {
    const auto scope = probe.scope(phase);
    for (char* line = memory; line < memory + 128 * kFewLines; line += 128) {
      auto* const across = reinterpret_cast<int*>(line + 48);
      if (phase == 1) use(_mm256_load_si256(reinterpret_cast<__m256i*>(line)));
      if (phase == 2) use(_mm256_loadu_si256(reinterpret_cast<__m256i*>(across)));
      if (phase == 3) use(_mm256_maskload_epi32(across, none));
      if (phase == 4) use(_mm256_maskload_epi32(across, first_half));
      if (phase == 5) _mm256_maskstore_epi32(across, first_half, none);
      if (phase == 6) _mm256_maskstore_epi32(across, all, none);
      if (phase == 7) {
        std::uint64_t word = 0;
        asm volatile("mov 60(%1), %0" : "=r"(word) : "r"(line) : "memory");
        if (word != 0) std::abort();
      }
    }
  }
}

[[gnu::noinline]] void nest(auto probe, int depth) {
  if (depth == 0) throw std::runtime_error("the bottom");
  const auto scope = probe.scope(4);
  nest(probe, depth - 1);
}

void loop_in_phases(auto probe, char*) {
  for (int item = 0; item < 1000; ++item) {
    probe.start_item(0);
    const auto outer = probe.scope(1);
    detail::counted_loop(30);
    {
      const auto inner = probe.scope(2);
      detail::counted_loop(20);
    }
    probe.start_item(1);
    detail::counted_loop(10);
  }
  const auto outer = probe.scope(3);
  try {
    nest(probe, 1000);
  } catch (const std::runtime_error&) {
    detail::counted_loop(100'000);
  }
}

void branch_in_phases(auto probe, char*) {
  std::uint64_t state = 1;
  const auto branch_on = [](std::uint64_t bit) {
    asm volatile("test %0, %0\n jz 1f\n nop\n1:" : : "r"(bit) : "cc");
  };
  for (int i = 0; i < kLines; ++i) {
    const auto scope = probe.scope(1);
    branch_on(i % 4);
  }
  for (int i = 0; i < kLines; ++i) {
    const auto scope = probe.scope(2);
    state = state * 6364136223846793005 + 1442695040888963407;
    branch_on(state >> 63);
  }
}

// A ninth of the reads go to the first 32 KiB, a ninth to the first 64, and so on up to 8 MiB.
void read_skewed(auto, char* memory) {
  std::minstd_rand random(1);
  for (int i = 0; i < 1'000'000; ++i) read_at(memory + 64 * (random() % (std::size_t{512} << random() % 9)));
}

void read_beside_others(auto probe, char* memory) {
  const auto scope = probe.scope(1);
  std::atomic<int> turn = 0;
  const auto read_all = [=](int part) {
    for (int line = 0; line < kLines; ++line) read_at(memory + 64 * (part * kLines + line));
  };
  std::thread other([&] {
    const auto own_scope = probe.scope(2);
    read_all(1);
    turn = 1;
    turn.notify_one();
    turn.wait(1);
  });
  turn.wait(0);
  const pid_t child = fork();
  read_all(child == 0 ? 2 : 0);
  if (child == 0) _exit(0);
  waitpid(child, nullptr, 0);
  turn = 2;
  turn.notify_one();
  other.join();
}

// Code may have been written for the three public probes alone.
template <class Probe>
concept PublicProbe =
    std::same_as<Probe, OffProbe> || std::same_as<Probe, MarkProbe> || std::same_as<Probe, HookProbe>;

void measure_in_a_thread(PublicProbe auto probe, const Measure& measure) {
  const std::vector<detail::ChaseLine> lines(kFewLines);
  std::thread([&] {
    measure([&] {
      const auto scope = probe.scope(1);
      for (const detail::ChaseLine& line : lines) load(line.next);
    });
  }).join();
}

// With the probe that the built-in algorithms get.
Replay with_bare_tags(Replay replay) {
  replay.simulated = [](auto probe, const Measure& measure) {
    measure([=] { loop_in_phases(probe, nullptr); });
  };
  return replay;
}

const Kernels kOnePassKernels{
    {"scan 256", walk(256, 64)},
    {"scan 1024", walk(1024, 64)},
    {"scan 8192", walk(8192, 64)},
    {"scan 65536", walk(65536, 64)},
    {"chase 256", chase_of(256)},
    {"chase 1024", chase_of(1024)},
    {"chase 8192", chase_of(8192)},
    {"chase 65536", chase_of(65536)},
    {"words", walk(8 * 8192, 8)},
    {"every fourth line", walk(1024, 256)},
    {"fills a set", walk(8, kPage, 1000)},
    {"overfills a set", walk(9, kPage, 1000)},
    {"few pages", walk(1024, kPage + 64)},
    {"many pages", walk(4096, kPage + 64)},
    {"huge pages", walk(4096, kPage + 64, kSweeps, {MADV_HUGEPAGE})},
    {"huge no more", walk(4096, kPage + 64, kSweeps, {MADV_HUGEPAGE, MADV_NOHUGEPAGE})},
    {"vectors", on_fresh_memory([](auto probe, char* memory) { use_vectors(probe, memory); })},
    {"memmove", on_fresh_memory([](auto, char* memory) {
       std::memmove(memory + kArea / 2 + 1, memory, 64 * kLines);
       asm volatile("" : : "r"(memory) : "memory");
     })},
    {"loops", on_fresh_memory([](auto probe, char* memory) { loop_in_phases(probe, memory); })},
    {"branches", on_fresh_memory([](auto probe, char* memory) { branch_in_phases(probe, memory); })},
    {"skewed", on_fresh_memory([](auto probe, char* memory) { read_skewed(probe, memory); })},
    {"company", on_fresh_memory([](auto probe, char* memory) { read_beside_others(probe, memory); })},
    {"leaves early", on_fresh_memory([](auto, char*) {
       if (is_subject) _exit(0);
     })},
    {"in a thread", Replay([](auto probe, const Measure& measure) { measure_in_a_thread(probe, measure); })},
    {"loops with bare tags",
     with_bare_tags(on_fresh_memory([](auto probe, char* memory) { loop_in_phases(probe, memory); }))}};

class OnePass : public Simulated {
 protected:
  void expect_misses(const std::string& name, double l1d, double l2, double llc, const char* model = kModel) {
    const Profile profile = simulate(name, {.prefetcher = false}, model);
    EXPECT_NEAR(total(profile, "l1d_misses"), l1d, kStray) << name;
    EXPECT_NEAR(total(profile, "l2_misses"), l2, kStray) << name;
    EXPECT_NEAR(total(profile, "llc_misses"), llc, kStray) << name;
    EXPECT_EQ(total(profile, "l2_prefetched_lines"), 0) << name;
  }
};

// Under LRU, a cycle that does not fit misses every time, and one that fits only in the first sweep.
TEST_F(OnePass, ScansAndChasesMissInEachLevelThatTheyDoNotFit) {
  for (const std::string kind : {"scan ", "chase "}) {
    for (const int lines : {256, 1024, 8192, 65536}) {
      const auto misses = [&](int capacity) { return lines <= capacity ? lines : kSweeps * lines; };
      expect_misses(kind + std::to_string(lines), misses(512), misses(2048), misses(16384));
    }
  }
}

TEST_F(OnePass, ModelsWithOtherWaysMissAsTheirSizesSay) {
  expect_misses("scan 1024", kSweeps * 1024, 1024, 1024, "48K:12,1280K:10,32M:16");
  expect_misses("scan 8192", kSweeps * 8192, kSweeps * 8192, 8192, "1K:2,12K:3,1M:64");
  expect_misses("scan 8192", kSweeps * 8192, kSweeps * 8192, 8192, "paper");
}

TEST_F(OnePass, StridesMissOncePerLineAndConflictInTheirSets) {
  expect_misses("words", kSweeps * 8192, kSweeps * 8192, 8192);
  expect_misses("every fourth line", kSweeps * 1024, kSweeps * 1024, 1024);
  expect_misses("fills a set", 8, 8, 8);
  expect_misses("overfills a set", 9000, 9, 9);
}

TEST_F(OnePass, TheTlbHasTheHugePagesThatTheKernelWouldGive) {
  const auto walks = [&](const char* name, const char* mode) {
    return total(simulate(name, {.huge_pages = mode}), "dtlb_misses");
  };
  EXPECT_NEAR(walks("few pages", "madvise"), 1024, 10);
  for (const auto& [name, mode] :
       {std::pair("many pages", "madvise"), {"huge pages", "never"}, {"huge no more", "always"}})
    EXPECT_NEAR(walks(name, mode), kSweeps * 4096, 10) << name;
  for (const auto& [name, mode] : {std::pair("huge pages", "madvise"), {"many pages", "always"}})
    EXPECT_NEAR(walks(name, mode), 9 + 5, 5) << name;
}

TEST_F(OnePass, PrefetchedLinesAreCountedApart) {
  const Profile scan = simulate("scan 65536");
  constexpr double kPages = kSweeps * kLines / 64.0;
  for (const std::string level : {"l2", "llc"}) {
    EXPECT_NEAR(total(scan, level + "_misses"), 2 * kPages, kStray) << "two misses start each page's stream";
    EXPECT_NEAR(total(scan, level + "_prefetched_lines"), 62 * kPages, kStray);
  }
  EXPECT_NEAR(total(scan, "l1d_misses"), kSweeps * kLines, kStray);
  EXPECT_LT(total(simulate("chase 65536"), "llc_prefetched_lines"), 0.01 * kSweeps * kLines);
}

TEST_F(OnePass, VectorsMasksAndCrossingsTouchTheLinesThatTheyCover) {
  if (__builtin_cpu_supports("avx2") == 0) GTEST_SKIP() << "no AVX2";
  const Profile profile = simulate("vectors");
  int phase = 0;
  for (const int lines : {1, 2, 0, 1, 1, 2, 2}) {
    ++phase;
    EXPECT_NEAR(count(profile["l1d_misses"], phase, 0), lines * kFewLines, kStray) << "phase " << phase;
  }
}

TEST_F(OnePass, MemmoveReadsAndWritesEachLine) {
  const Profile profile = simulate("memmove", {.line_use = true});
  EXPECT_NEAR(total(profile, "l1d_misses"), 2 * kLines, kStray);
  EXPECT_NEAR(total(profile, "l1d_bytes_used_per_line"), 64, 0.1);
}

TEST_F(OnePass, InstructionsGoToTheirPhaseAndLaneWithoutTheProbes) {
  // The MarkProbe remembers the outer phase, which the compiler may have to move to the stack and back.
  for (const auto& [name, slack] : {std::pair("loops", 1005), {"loops with bare tags", 5}}) {
    SCOPED_TRACE(name);
    const Metric instructions = simulate(name, {.kinds_apart = true})["instructions"];
    // Two for each turn, and one that sets the counter.
    EXPECT_NEAR(count(instructions, 1, 0), 1000 * 61, slack);
    EXPECT_NEAR(count(instructions, 2, 0), 1000 * 41, slack);
    EXPECT_NEAR(count(instructions, 1, 1), 1000 * 21, slack);
    EXPECT_NEAR(count(instructions, 3, 1), 200'000, 20'000) << "an exception closes a thousand scopes";
  }
}

TEST_F(OnePass, APatternIsPredictedAndACoinIsNot) {
  const Metric misses = simulate("branches")["branch_misses"];
  EXPECT_LT(count(misses, 1, 0), 100);
  EXPECT_NEAR(count(misses, 2, 0), kLines / 2.0, 0.1 * kLines);
}

TEST_F(OnePass, TheCurveStepsWhereTheCycleFits) {
  const Profile profile = simulate("chase 8192");
  ASSERT_EQ(profile.miss_curve.size(), 61);
  EXPECT_EQ(profile.miss_curve.begin()->first, 32 << 10);
  EXPECT_EQ(profile.miss_curve.rbegin()->first, 1 << 30);
  for (const auto& [bytes, misses] : profile.miss_curve) {
    if (bytes == 64 * 8192) continue;  // the stack decides
    EXPECT_NEAR(misses, bytes < 64 * 8192 ? kSweeps * 8192 : 8192, 0.02 * 8192) << bytes;
  }
}

TEST_F(OnePass, TheCurveAgreesWithCachesOfThreeSizes) {
  const auto curve = simulate("skewed", {}, "48K:12,1280K:10,32M:16").miss_curve;
  for (const std::uint64_t kibibytes : {128, 1024, 4096}) {
    const std::string model = "32K:8,32K:8," + std::to_string(kibibytes) + "K:16";
    const double direct = total(simulate("skewed", {.prefetcher = false}, model.c_str()), "llc_misses");
    EXPECT_NEAR(curve.at(kibibytes << 10), direct, 0.1 * direct) << model;
  }
}

TEST_F(OnePass, OtherThreadsAndProcessesAreLeftOut) {
  const Metric misses = simulate("company")["l1d_misses"];
  EXPECT_NEAR(count(misses, 1, 0), kLines, 0.02 * kLines);
  EXPECT_EQ(count(misses, 2, 0), 0);
}

TEST_F(OnePass, AProgramThatLeavesEarlyGivesNoFigures) {
  EXPECT_THAT([&] { simulate("leaves early"); },
              testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr("ended before")));
}

TEST_F(OnePass, TheThreadThatMeasuresIsTheOneSimulated) {
  EXPECT_NEAR(count(simulate("in a thread")["l1d_misses"], 1, 0), kFewLines, kStray);
}

}  // namespace
}  // namespace dynlab::test
#endif

// Misses by data structure, on containers whose traffic is known.
#include <cstdlib>
#include <map>
#include <memory>
#include <span>
#include <vector>

#include "tests/instrumentation/simulator/simulated.hpp"

namespace dynlab::test {
namespace {

using Words = std::vector<std::uint64_t>;
constexpr std::size_t kLineWords = 8;

// Reads so many words of each line's worth.
void read_lines(std::span<const std::uint64_t> words, std::size_t used = 1) {
  for (std::size_t line = 0; line < words.size(); line += kLineWords) {
    for (std::size_t i = 0; i < used; ++i) load(words[line + i]);
  }
}

void two_arrays(auto, const Measure& measure) {
  const Words sparse(kLineWords * kLines);
  const Words dense(kLineWords * kFewLines);
  const Words unnamed(kLineWords * 1024);
  Structures::name("sparse", sparse);
  Structures::name("dense", dense);
  measure([&] {
    for (int sweep = 0; sweep < 3; ++sweep) read_lines(dense, kLineWords);
    read_lines(sparse);
    read_lines(unnamed);
  });
}

void read_rows(const std::vector<Words>& rows) {
  for (const Words& row : rows) read_lines(row);
}

void rows_from_before(auto, const Measure& measure) {
  const std::vector<Words> rows(kFewLines, Words(4 * kLineWords));
  Structures::name("rows", rows);
  measure([&] { read_rows(rows); });
}

// The second container reuses the blocks that the first has freed.
void rows_that_grow(auto probe, const Measure& measure) {
  std::vector<Words> first(kFewLines);
  std::vector<Words> second(kFewLines);
  Structures::name("first", first);
  Structures::name("second", second);
  const auto fill = [](std::vector<Words>& rows) {
    for (Words& row : rows) {
      while (row.size() < 4 * kLineWords) row.push_back(0);
    }
  };
  warm_up([&] {
    fill(first);
    for (Words& row : first) Words().swap(row);
    fill(second);
  });
  measure([&] {
    const auto scope = probe.scope(1);
    read_rows(second);
  });
}

void blocks_of_every_kind(auto, const Measure& measure) {
  struct {
    Words doubling;
    std::map<int, std::unique_ptr<Words>> tree;
    void* resized = nullptr;
  } all;
  Structures::name("doubling", all.doubling);
  Structures::name("tree", all.tree);
  Structures::name("resized", all.resized);
  measure([&] {
    while (all.doubling.size() < kLineWords * kLines) all.doubling.push_back(0);
    for (int key = 0; key < 1024; ++key) all.tree[key] = std::make_unique<Words>(64 * kLineWords);
    all.resized = std::calloc(8, 8);
    asm volatile("" : : "r"(&all) : "memory");
    void* const larger = std::realloc(all.resized, 64 * kFewLines);
    if (larger == nullptr) std::abort();
    all.resized = larger;
    std::fill_n(static_cast<volatile char*>(all.resized), 64 * kFewLines, 0);
    read_lines(Words(kLineWords * 256));
  });
  std::free(all.resized);
}

Replay rows_older_than_the_pass() {
  static const std::vector<Words> rows(kFewLines, Words(4 * kLineWords));
  return Replay([](auto, const Measure& measure) {
    Structures::name("rows", rows);
    measure([] { read_rows(rows); });
  });
}

void name_too_long(auto, const Measure& measure) {
  const Words words(1);
  Structures::name(std::string(101, 'x'), words);
  measure([] {});
}

const Kernels kStructureKernels{
    {"two arrays", Replay([](auto probe, const Measure& m) { two_arrays(probe, m); })},
    {"rows", Replay([](auto probe, const Measure& m) { rows_from_before(probe, m); })},
    {"older rows", rows_older_than_the_pass()},
    {"growing rows", Replay([](auto probe, const Measure& m) { rows_that_grow(probe, m); })},
    {"blocks", Replay([](auto probe, const Measure& m) { blocks_of_every_kind(probe, m); })},
    {"long name", Replay([](auto probe, const Measure& m) { name_too_long(probe, m); })}};

class NamedStructures : public Simulated {
 protected:
  void run(const std::string& name) {
    profile_ = simulate(name, {.prefetcher = false});
    for (const char* level : {"l1d_misses", "l2_misses", "llc_misses", "dtlb_misses"}) {
      double sum = 0;
      for (const auto& structure : profile_.structures) sum += structure.second.at(level);
      EXPECT_EQ(sum, total(profile_, level)) << level;
    }
  }
  double figure(const std::string& structure, const std::string& name = "l1d_misses") const {
    return profile_.structures.at(structure).at(name);
  }

  Profile profile_;
};

TEST_F(NamedStructures, TwoArraysGetTheirOwnMissesAndBytes) {
  run("two arrays");
  EXPECT_NEAR(figure("sparse"), kLines, 5);
  EXPECT_NEAR(figure("sparse", "llc_misses"), kLines, 5);
  EXPECT_NEAR(figure("sparse", "dtlb_misses"), kLines / 64.0, 5);
  EXPECT_NEAR(figure("dense"), 3 * kFewLines, 10);
  EXPECT_NEAR(figure("dense", "llc_misses"), kFewLines, 5);
  EXPECT_NEAR(figure("other"), 1024, kStray);
  for (const char* name : {"l1d_bytes_used_per_line", "llc_bytes_used_per_line"}) {
    EXPECT_NEAR(figure("sparse", name), 8, 0.1);
    EXPECT_NEAR(figure("dense", name), 64, 0.1);
  }
  EXPECT_EQ(figure("allocator"), 0);
  EXPECT_FALSE(profile_.structures.at("allocator").contains("l1d_bytes_used_per_line"));
}

TEST_F(NamedStructures, HeadersAreKeptApartFromElements) {
  for (const char* name : {"rows", "older rows"}) {
    run(name);
    EXPECT_NEAR(figure("rows: headers"), kFewLines * sizeof(Words) / 64.0, 5) << name;
    EXPECT_NEAR(figure("rows"), 4 * kFewLines, 5) << name;
  }
}

TEST_F(NamedStructures, AReusedBlockGoesToItsNewOwner) {
  run("growing rows");
  EXPECT_NEAR(figure("second"), 4 * kFewLines, 0.01 * kFewLines);
  EXPECT_EQ(figure("first"), 0);
}

TEST_F(NamedStructures, ABlockGetsTheMissesFromBeforeItsOwnerWasKnown) {
  run("blocks");
  // Each line is written, and the copies read and write half as many as the last, and half again, and so on.
  EXPECT_NEAR(figure("doubling"), 3 * kLines, 0.02 * kLines);
  EXPECT_NEAR(figure("tree"), 1024 * 64, 0.1 * 1024 * 64);
  EXPECT_NEAR(figure("resized"), kFewLines, 5);
  EXPECT_NEAR(figure("other"), 256, 150) << "the vector that only the stack points to";
  EXPECT_GT(figure("allocator"), 1024);
}

TEST_F(NamedStructures, ANameThatIsTooLongIsRefused) {
  EXPECT_THAT([&] { simulate("long name"); },
              testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr("1 to 100 bytes")));
}

}  // namespace
}  // namespace dynlab::test

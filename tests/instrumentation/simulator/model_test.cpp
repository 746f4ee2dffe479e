// The simulator's tables against the plainest way to write them, and over the runs after which they renumber.
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <random>
#include <vector>

#include "instrumentation/simulator/model/processor.hpp"

namespace dynlab::detail::model {

void* zeroed_bytes(std::size_t bytes) {
  static std::vector<std::unique_ptr<void, decltype(&std::free)>> blocks;
  std::size_t room = bytes + kLineBytes;
  void* start = blocks.emplace_back(std::calloc(room, 1), std::free).get();
  return std::align(kLineBytes, bytes, start, room);
}

namespace {

class PlainCache {
 public:
  explicit PlainCache(protocol::Shape shape) : ways_(shape.ways), sets_(shape.sets) {}

  bool touch(std::uint32_t key) {
    auto& set = sets_[key % sets_.size()];
    const bool hit = std::erase(set, key) != 0;
    if (set.size() == ways_) set.erase(set.begin());
    set.push_back(key);
    return hit;
  }

 private:
  std::size_t ways_;
  std::vector<std::vector<std::uint32_t>> sets_;
};

Access read_of(std::uint64_t line) {
  static const std::uint64_t note = Access::note(*patterns.number_of(Pattern::single(8, false)));
  return {line * kLineBytes | note << 8 * Access::kNoteOffset};
}

TEST(SimulatorModel, EveryKindOfSetReplacesTheLeastRecentlyUsed) {
  for (const std::uint32_t ways : {1, 2, 3, 6, 8, 11, 16, 17, 20, 33, 64}) {
    const protocol::Shape shape{4, ways};
    PlainCache plain(shape);
    LruSets slotted(shape);
    RecencySets ordered(shape);
    FirstLevel first(shape);
    std::vector<std::uint32_t> in_slot(slotted.slots());
    std::mt19937 random(ways);
    for (int i = 0; i < 20'000; ++i) {
      // Some lie far apart, so that they share the first level's guesses.
      const std::uint32_t key = 1 + random() % (3 * ways) + (random() % 2 << 20);
      const bool hit = plain.touch(key);
      const LruSets::Found found = slotted.touch(key);
      ASSERT_EQ(found.hit, hit) << ways << " ways";
      ASSERT_EQ(std::exchange(in_slot.at(found.slot), key) == key, hit) << ways << " ways";
      ASSERT_EQ(slotted.find(key), found.slot) << ways << " ways";
      ASSERT_EQ(ordered.touch(key), hit) << ways << " ways";
      Miss miss{};
      ASSERT_EQ(first.run(std::array{read_of(key)}, &miss).empty(), hit) << ways << " ways";
    }
  }
}

TEST(SimulatorModel, TheFirstLevelKeepsItsOrderWhenItsClockRunsOut) {
  FirstLevel first({1, 8});
  std::vector<Miss> misses(Processor::kLargestBatch);
  const auto miss_count = [&](std::initializer_list<int> lines) {
    std::vector<Access> accesses;
    for (const int line : lines) accesses.push_back(read_of(line));
    return first.run(accesses, misses.data()).size();
  };
  ASSERT_EQ(miss_count({1, 2, 3, 4, 5, 6, 7, 8, 3, 2, 1}), 8);
  const std::vector hits(Processor::kLargestBatch, read_of(8));
  for (std::uint64_t ticks = 0; ticks < (std::uint64_t{1} << 26) - 4096; ticks += hits.size())
    first.run(hits, misses.data());
  first.run(hits, misses.data());
  EXPECT_EQ(miss_count({9, 10, 11, 12, 13}), 5);
  EXPECT_EQ(miss_count({8, 1, 2}), 0);
  EXPECT_EQ(miss_count({3}), 1);
}

// 40 million misses are more samples than there are times.
TEST(SimulatorModel, ReuseDistancesSurviveRenumbering) {
  constexpr std::uint64_t kCycle = 100'000, kTurns = 400;
  std::vector<Miss> cycle(kCycle);
  for (std::uint64_t line = 0; line < kCycle; ++line) cycle[line].address = (16 + line) * kLineBytes;
  ReuseDistances distances;
  for (std::uint64_t turn = 0; turn < kTurns; ++turn) distances.run(cycle);
  const auto curve = distances.curve();
  for (std::size_t point = 0; point < curve.size(); ++point) {
    EXPECT_EQ(curve[point], protocol::curve_bytes(point) < kCycle * kLineBytes ? kTurns * kCycle : kCycle)
        << point;
  }
}

}  // namespace
}  // namespace dynlab::detail::model

// Interleaved copies: `active` must change the order of the updates, and nothing else.
#include <fmt/format.h>

#include <set>

#include "tests/experiments/workloads/sequence_checks.hpp"

namespace dynlab::detail {
namespace {

constexpr Vertex kVertices = 64;
constexpr Vertex kCopies = 12;

Sequence copies(const char* graph, unsigned active) {
  return generate(fmt::format("copies:graph={},n={},m=4n,rho=0.5,copies={},active={}", graph, kVertices,
                              kCopies, active));
}

Vertex copy_of(Update update) { return update.u() / kVertices; }

// Each copy's updates in order, on its own vertex numbers.
std::vector<std::vector<Update>> taken_apart(const Sequence& sequence) {
  std::vector<std::vector<Update>> parts(kCopies);
  for (const Update update : sequence.updates) {
    EXPECT_EQ(update.v() / kVertices, copy_of(update));
    const Vertex u = update.u() % kVertices;
    const Vertex v = update.v() % kVertices;
    parts.at(copy_of(update)).push_back(update.is_insert() ? Update::insert(u, v) : Update::erase(u, v));
  }
  return parts;
}

TEST(Copies, HoldTheSameUpdatesHoweverManyAreActive) {
  for (const char* graph : {"er", "rhg"}) {
    const Sequence one_by_one = copies(graph, 1);
    EXPECT_EQ(one_by_one.vertices, kVertices * kCopies);
    for (const unsigned active : {1U, 5U, kCopies}) {
      const Sequence interleaved = copies(graph, active);
      EXPECT_TRUE(is_clean(interleaved));
      EXPECT_EQ(taken_apart(interleaved), taken_apart(one_by_one));
      EXPECT_EQ(interleaved.degree_bound, one_by_one.degree_bound);
    }
  }
}

TEST(Copies, DifferFromEachOther) {
  std::set<std::vector<std::uint64_t>> distinct;
  for (const auto& part : taken_apart(copies("er", 1))) distinct.insert(sorted_keys(part));
  EXPECT_EQ(distinct.size(), kCopies);
}

TEST(Copies, AreUnderWayAsManyAtOnceAsAreActive) {
  for (const unsigned active : {1U, 5U, kCopies}) {
    const Sequence sequence = copies("er", active);
    std::vector<std::size_t> left;
    for (const auto& part : taken_apart(sequence)) left.push_back(part.size());
    std::set<Vertex> under_way;
    std::size_t most = 0;
    for (const Update update : sequence.updates) {
      under_way.insert(copy_of(update));
      most = std::max(most, under_way.size());
      if (--left[copy_of(update)] == 0) under_way.erase(copy_of(update));
    }
    EXPECT_EQ(most, active);
  }
}

// In a fixed rotation, each copy would always be followed by the same one.
TEST(Copies, TakeTurnsInRandomOrder) {
  const auto updates = copies("er", kCopies).updates;
  std::set<std::pair<Vertex, Vertex>> successions;
  for (std::size_t i = 1; i < updates.size(); ++i)
    successions.emplace(copy_of(updates[i - 1]), copy_of(updates[i]));
  EXPECT_EQ(successions.size(), kCopies * kCopies);
}

}  // namespace
}  // namespace dynlab::detail

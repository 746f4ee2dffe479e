#include <gtest/gtest.h>

#include <set>

#include <dynlab/checked.hpp>
#include <dynlab/matching/hier2_match.hpp>
#include <dynlab/problems/matching.hpp>

#include "tests/lib/rise_and_fall.hpp"

namespace dynlab {
namespace {

TEST(Checked, NamesWhatIsWrongWithAnUpdate) {
  DynamicColoring coloring(4, 1);
  EXPECT_EQ(coloring.insert(0, 1), Outcome::applied);
  EXPECT_EQ(coloring.insert(1, 0), Outcome::edge_present);
  EXPECT_EQ(coloring.insert(2, 2), Outcome::loop);
  EXPECT_EQ(coloring.insert(2, 4), Outcome::out_of_range);
  EXPECT_EQ(coloring.erase(0, kNoVertex), Outcome::out_of_range);
  EXPECT_EQ(coloring.insert(0, (1U << 31) + 1), Outcome::out_of_range);
  EXPECT_EQ(coloring.insert(2, 1), Outcome::degree_exceeded);
  EXPECT_EQ(coloring.erase(2, 3), Outcome::edge_absent);
  EXPECT_EQ(coloring.edges(), 1U);
  EXPECT_NE(coloring.color(0), coloring.color(1));
  EXPECT_THROW(coloring.color(4), std::out_of_range);
  EXPECT_EQ(coloring.erase(1, 0), Outcome::applied);
  EXPECT_EQ(coloring.insert(2, 1), Outcome::applied);
}

TEST(Checked, TakesDegenerateSizes) {
  EXPECT_EQ(DynamicMatching(0).insert(0, 1), Outcome::out_of_range);
  EXPECT_EQ(DynamicColoring(2, 0).insert(0, 1), Outcome::degree_exceeded);
  EXPECT_EQ(DynamicColoring(2, kNoVertex).insert(0, 1), Outcome::applied);
  EXPECT_THROW(DynamicMatching{kNoVertex}, std::length_error);
}

TEST(Checked, StaysIntactUnderGarbageAndABatchEqualsSingleCalls) {
  constexpr Vertex kVertices = 30;
  Random random(3);
  std::vector<Update> garbage(20'000);
  for (Update& update : garbage) {
    const Vertex u = random.below(kVertices + 2);
    const Vertex v = random.below(kVertices + 2);
    update = random.coin() ? Update::insert(u, v) : Update::erase(u, v);
  }
  DynamicMatching<Hier2Match<>> single(kVertices);
  DynamicMatching<Hier2Match<>> batched(kVertices);
  const std::vector<Outcome> outcomes = batched.apply(garbage);
  std::vector<Update> applied;
  for (std::size_t i = 0; i < garbage.size(); ++i) {
    const Update update = garbage[i];
    ASSERT_EQ(outcomes[i], update.is_insert() ? single.insert(update.u(), update.v())
                                              : single.erase(update.u(), update.v()));
    if (outcomes[i] == Outcome::applied) applied.push_back(update);
  }
  std::vector<Vertex> mates;
  for (Vertex v = 0; v < kVertices; ++v) EXPECT_EQ(mates.emplace_back(single.mate(v)), batched.mate(v));
  EXPECT_GT(applied.size(), garbage.size() / 3);
  const detail::History history(kVertices, applied);
  EXPECT_FALSE(Description<Problem::matching>::verify({{kVertices}, history, applied.size()}, mates));
}

// Ids that are multiples of a large power of two agree in the bits that a bucket keeps, and crowd few
// buckets.
TEST(PresentEdges, AgreeWithASetOnAnyPatternOfIds) {
  for (const auto& [ids, stride] :
       {std::pair<Vertex, Vertex>{2, 1}, {7, 1}, {300, 1}, {256, 256}, {300, 4099}, {256, 1 << 15}}) {
    detail::PresentEdges edges((ids - 1) * stride + 1);
    std::set<std::pair<Vertex, Vertex>> model;
    Random random(ids);
    constexpr int kSteps = 120'000;
    for (int step = 0; step < kSteps; ++step) {
      const Vertex u = stride * random.below(ids);
      const Vertex v = stride * random.below(ids);
      if (u == v) continue;
      ASSERT_EQ(edges.contains(u, v), model.contains(std::minmax(u, v))) << stride << " " << step;
      if (test::adds(random, step, kSteps)) {
        ASSERT_EQ(edges.insert(u, v), model.insert(std::minmax(u, v)).second);
      } else {
        ASSERT_EQ(edges.erase(u, v), model.erase(std::minmax(u, v)) != 0);
      }
      ASSERT_EQ(edges.size(), model.size());
    }
  }
}

TEST(Checked, CanBeMoved) {
  DynamicMatching first(3);
  first.insert(0, 1);
  DynamicMatching second = std::move(first);
  EXPECT_EQ(second.insert(1, 2), Outcome::applied);
  EXPECT_EQ(second.erase(0, 1), Outcome::applied);
  EXPECT_EQ(second.mate(2), 1U);
}

}  // namespace
}  // namespace dynlab

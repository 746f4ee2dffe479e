// Layouts from outside the tree.
#include <gtest/gtest.h>

#include <set>

#include <dynlab/algorithms.hpp>
#include <dynlab/layout/paper.hpp>

#include "experiments/check/scenarios.hpp"

namespace dynlab::test {
namespace {

// It gives its items by value, and counts its additions.
struct TreeSet {
  static inline std::size_t additions = 0;

  void add(Vertex w) { additions += set.insert(w).second ? 1 : 0; }
  bool erase(Vertex w) { return set.erase(w) != 0; }
  void erase_if(auto test) { std::erase_if(set, test); }
  void clear() { set.clear(); }
  std::size_t size() const { return set.size(); }
  std::vector<Vertex> items() const { return {set.begin(), set.end()}; }
  Vertex sample(Random& random) const { return items()[random.below(size())]; }

  std::set<Vertex> set;
};

template <class Base>
struct WithTrees : Base {
  using Bags = BagsOf<TreeSet>;
  using LevelBags = LevelBagsOf<TreeSet>;
};

template <class Algorithm>
void expect_conforming_on_trees() {
  TreeSet::additions = 0;
  const auto make = [](const Config& config) { return detail::make_algorithm<Algorithm>(config, NoProbe{}); };
  for (const auto& result : detail::run_scenarios(detail::describe<Algorithm::kInfo.problem>(), make, 1))
    EXPECT_FALSE(result.fault) << Algorithm::kInfo.name << ", " << result.name << ": " << *result.fault;
  EXPECT_GT(TreeSet::additions, 0) << Algorithm::kInfo.name;
}

TEST(Layouts, OneSetTypeIsAllThatABagNeeds) {
  expect_conforming_on_trees<HierCol<WithTrees<Paper>>>();
  expect_conforming_on_trees<Hier1Match<WithTrees<Paper>>>();
  expect_conforming_on_trees<HierLogMatch<WithTrees<Paper>>>();
}

TEST(Layouts, InheritedBucketsGiveWayToTheSetsThatALayoutChose) {
  expect_conforming_on_trees<Hier2Match<WithTrees<Tuned>>>();
  static_assert(std::same_as<detail::LevelBuckets<Tuned>, detail::tuned::LevelBuckets>);
}

struct WithoutPeek : Paper {
  struct Lists : Paper::Lists {
    using Paper::Lists::Lists;
    void peek() = delete;
  };
};
struct WithoutAhead : Paper {
  void ahead() = delete;
};
struct WithoutName : Paper {
  static constexpr int kName = 0;
};
struct WithoutRankedEdges : Paper {
  using RankedEdges = Lists;
};
static_assert(!DataLayout<WithoutPeek> && !DataLayout<WithoutAhead> && !DataLayout<WithoutName> &&
              !DataLayout<WithoutRankedEdges>);

}  // namespace
}  // namespace dynlab::test

// What the layouts put off: settling it, and the memory that it may hold meanwhile.
#include <gtest/gtest.h>

#include <dynlab/algorithms.hpp>
#include <dynlab/layout/paper.hpp>

#include "experiments/run/metering.hpp"
#include "experiments/run/run.hpp"
#include "tests/lib/builtin.hpp"
#include "tests/lib/small_graph.hpp"

namespace dynlab::test {
namespace {

TEST(Settling, KeepsTheSolutionAndTheWorkAndUpdatesMayFollow) {
  const Config config{.vertices = 2500, .max_degree = 2000, .seed = 7};
  const auto updates = churn(config, 20'000, 2);
  const detail::Verifier verifier(config.vertices, updates);
  for (const detail::Variant& variant : kRegistry.variants()) {
    SCOPED_TRACE(variant.name() + " " + variant.layout);
    const auto instance = variant.make(config);
    for (std::size_t done = 0; done < updates.size();) {
      instance->apply(std::span(updates).subspan(done), 2500, kDefaultLookahead);
      done += 2500;
      const auto before = std::pair(instance->solution(config.vertices), instance->work());
      ASSERT_TRUE(instance->settle());
      ASSERT_TRUE(std::pair(instance->solution(config.vertices), instance->work()) == before);
      ASSERT_FALSE(check_solution(verifier, variant.info, config, done, before.first));
    }
  }
}

// One vertex after another becomes a hub and loses all its edges again, and is never looked at afterwards.
TEST(Settling, IsNotNeededToKeepMemoryInProportionToTheGraph) {
  constexpr Vertex kLeaves = 3000;
  constexpr Vertex kHubs = 400;
  for (const detail::Variant* variant : detail::select(kRegistry, {"all", "extra"}, "tuned")) {
    detail::MemoryMeter meter;
    std::vector<Update> updates(2 * kLeaves);
    const detail::Metering metering(meter);
    const auto instance = variant->make({kLeaves + kHubs, kLeaves});
    std::int64_t early = 0;
    for (Vertex hub = kLeaves; hub < kLeaves + kHubs; ++hub) {
      for (Vertex w = 0; w < kLeaves; ++w) {
        updates[w] = Update::insert(hub, w);
        updates[kLeaves + w] = Update::erase(hub, w);
      }
      instance->apply(updates, updates.size(), 0);
      if (hub == kLeaves + 20) early = meter.peak;
    }
    // Keeping a word for each edge that ever was would take 4.5 MB.
    EXPECT_LE(meter.peak - early, 2'200'000) << variant->name();
  }
}

// Its containers offer what DataLayout asks for, and neither hints nor settling.
struct OwnLayout : Paper {
  struct Bags : Paper::Bags {
    using Paper::Bags::Bags;
    void prefetch() = delete;
  };
  struct EliminatorIndex : Paper::EliminatorIndex {
    using Paper::EliminatorIndex::EliminatorIndex;
    void prefetch() = delete;
  };
};

template <template <class, class> class Algorithm>
void expect_as_in_the_paper_layout() {
  const Config config{.vertices = 60, .max_degree = 40};
  const auto updates = churn(config, 3000);
  detail::InstanceOf<Algorithm<OwnLayout, NoProbe>, NoProbe> own(config, {});
  const auto paper =
      detail::select(kRegistry, {std::string(Algorithm<Paper, NoProbe>::kInfo.name)}, "paper")[0]->make(
          config);
  own.apply(updates, updates.size(), 0);
  paper->apply(updates, updates.size(), 0);
  EXPECT_TRUE(own.settle());
  EXPECT_EQ(own.solution(config.vertices), paper->solution(config.vertices));
}

TEST(Settling, ALayoutNeedNotKnowOfIt) {
  expect_as_in_the_paper_layout<HierCol>();
  expect_as_in_the_paper_layout<Hier1Match>();
  expect_as_in_the_paper_layout<RandR1Match>();
}

}  // namespace
}  // namespace dynlab::test

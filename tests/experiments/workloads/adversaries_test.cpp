// Adaptive sequences hurt their target, and only their target, when they are replayed as `dynlab run` does.
#include <list>
#include <map>

#include "experiments/run/profiling.hpp"
#include "experiments/run/verification.hpp"
#include "tests/experiments/workloads/sequence_checks.hpp"
#include "tests/lib/builtin.hpp"

namespace dynlab::detail {
namespace {

std::vector<const Variant*> variants(const std::string& name) {
  return select(test::kRegistry, {name}, {"both"});
}

std::unique_ptr<AnyAlgorithm> algorithm_for(const Input& input, const Variant& variant,
                                            std::uint64_t repeat) {
  return variant.make(Run(input, variant, {.repeat = repeat}).config);
}

// The share of insertions whose ends have the same color. Any coloring has to recolor on these.
double clash_rate(AnyAlgorithm& coloring, const Sequence& sequence) {
  double clashes = 0;
  for (const Update& update : sequence.updates) {
    const Solution colors = test::solution_of(coloring, sequence.vertices);
    clashes += colors[update.u()] == colors[update.v()] ? 1 : 0;
    coloring.apply({&update, 1}, 1, 0);
  }
  return clashes / sequence.inserts;
}

std::map<std::string_view, std::uint64_t> verified_work(const Input& input, const Variant& variant,
                                                        std::uint64_t repeat = 0) {
  Run run(input, variant, {.repeat = repeat});
  measure(run);
  verify(run);
  EXPECT_EQ(run.verified, true) << variant.name() << ": " << run.reason;
  return {run.timing.value().work.begin(), run.timing->work.end()};
}

class ClashAgainst : public testing::TestWithParam<std::string> {
 protected:
  static constexpr double kDelta = 32;
  const Input input_{generate("clash:n=2^10,delta=32,target=" + GetParam())};
};

TEST_P(ClashAgainst, EveryUpdateRecolorsInTheTargetInEveryLayoutAndRepeat) {
  ASSERT_EQ(variants(GetParam()).size(), 2);
  for (const Variant* variant : variants(GetParam())) {
    for (const std::uint64_t repeat : {0, 1, 4}) {
      const auto work = verified_work(input_, *variant, repeat);
      EXPECT_EQ(work.at("repairs"), input_.sequence.inserts) << variant->layout << ", repeat " << repeat;
      EXPECT_GE(work.at("recolorings"), input_.sequence.inserts);
    }
  }
}

TEST_P(ClashAgainst, AboutOneUpdateInDeltaClashesInTheOthers) {
  std::size_t others = 0;
  for (const Variant* variant : variants("coloring")) {
    if (variant->name() == GetParam()) continue;
    ++others;
    for (const std::uint64_t repeat : {0, 1}) {
      EXPECT_NEAR(clash_rate(*algorithm_for(input_, *variant, repeat), input_.sequence) * kDelta, 1, 0.25)
          << variant->name() << " " << variant->layout << ", repeat " << repeat;
    }
  }
  EXPECT_GE(others, 6);
}

TEST_P(ClashAgainst, APrefixStillHitsTheTarget) {
  const Input prefix(load({.text = input_.sequence.name, .limit = 1000}));
  for (const Variant* variant : variants(GetParam()))
    EXPECT_EQ(verified_work(prefix, *variant).at("repairs"), 1000);
}

INSTANTIATE_TEST_SUITE_P(Targets, ClashAgainst, testing::Values("RecurseCol", "CountCol"));

struct Hits {
  double matched = 0;         // deletions of a matched edge
  double oldest_matched = 0;  // of the oldest matched edge
  double neither = 0;         // of neither that nor the oldest edge
};

Hits hit_rates(AnyAlgorithm& matching, const Sequence& sequence) {
  std::list<Update> present;
  Hits hits;
  for (const Update& update : sequence.updates) {
    if (update.is_insert()) {
      present.push_back(update);
    } else {
      const Solution mates = test::solution_of(matching, sequence.vertices);
      const auto is_matched = [&](Update edge) { return mates[edge.u()] == edge.v(); };
      const auto victim = std::find(present.begin(), present.end(), Update::insert(update.u(), update.v()));
      const bool oldest_matched = victim == std::find_if(present.begin(), present.end(), is_matched);
      hits.matched += is_matched(update) ? 1 : 0;
      hits.oldest_matched += oldest_matched ? 1 : 0;
      hits.neither += !oldest_matched && victim != present.begin() ? 1 : 0;
      present.erase(victim);
    }
    matching.apply({&update, 1}, 1, 0);
  }
  const auto deletes = static_cast<double>(sequence.deletes);
  return {hits.matched / deletes, hits.oldest_matched / deletes, hits.neither / deletes};
}

TEST(WindowAdversary, EtaOneAlwaysDeletesTrivialMatchsOldestMatchedEdge) {
  for (const std::string graph : {"er", "rhg"}) {
    const Input input(generate("window:n=2^8,m=32n,phi=8n,eta=1,graph=" + graph));
    for (const Variant* variant : variants("TrivialMatch")) {
      for (const std::uint64_t repeat : {0, 1}) {
        EXPECT_EQ(hit_rates(*algorithm_for(input, *variant, repeat), input.sequence).oldest_matched, 1)
            << graph << " " << variant->layout;
      }
    }
    for (const Variant* variant : variants("RandR2Match")) {
      EXPECT_LT(hit_rates(*algorithm_for(input, *variant, 0), input.sequence).matched, 0.15) << graph;
    }
  }
}

TEST(WindowAdversary, EtaIsTheShareOfAimedDeletions) {
  for (const double eta : {0.25, 0.5, 0.75}) {
    const Input input(generate("window:n=2^8,m=64n,phi=16n,eta=" + std::to_string(eta)));
    const Hits hits = hit_rates(*algorithm_for(input, *variants("TrivialMatch")[0], 0), input.sequence);
    EXPECT_EQ(hits.neither, 0);
    // The oldest edge of all is sometimes matched too.
    EXPECT_GT(hits.oldest_matched, eta - 0.02);
    EXPECT_LT(hits.oldest_matched, eta + 0.25 * (1 - eta));
  }
}

TEST(EqualDegree, RecurseColEndsWithAProperColoringOnARegularGraph) {
  const Input regular(generate("equal:n=2^9,delta=64,fill=1,updates=2e4"));
  const Input half_full(generate("equal:n=2^9,delta=64,fill=0.5,updates=2e4"));
  for (const Variant* variant : variants("RecurseCol")) {
    const auto work = verified_work(regular, *variant);
    EXPECT_GT(work.at("longest_cascade"), 4 * verified_work(half_full, *variant).at("longest_cascade"));
    EXPECT_EQ(work.at("budget_overruns"), 0);
  }
}

}  // namespace
}  // namespace dynlab::detail

// The static graphs follow their distributions.
#include "experiments/workloads/graphs.hpp"

#include <cmath>
#include <map>
#include <numbers>

#include "tests/experiments/workloads/sequence_checks.hpp"

namespace dynlab::detail {
namespace {

testing::AssertionResult is_simple(Vertex n, const Edges& edges) {
  Sequence sequence{.vertices = n, .updates = edges};
  summarize(sequence);
  return is_clean(sequence);
}

TEST(ErdosRenyi, HasExactlyMDistinctEdgesUpToTheCompleteGraph) {
  Random random(1);
  for (const Vertex n : {2, 3, 7, 24}) {
    for (std::uint64_t m = 1; m <= n * (n - 1) / 2; ++m) {
      const Edges edges = erdos_renyi(n, m, random);
      ASSERT_EQ(edges.size(), m);
      ASSERT_TRUE(is_simple(n, edges)) << "n = " << n << ", m = " << m;
    }
  }
  const Sequence complete = generate("er:n=300,m=44850");
  EXPECT_TRUE(is_clean(complete));
  EXPECT_EQ(degrees_after(300, complete.updates), std::vector<Vertex>(300, 299));
}

// Sparse and dense graphs are made in different ways. The ends' order decides who is asked first.
TEST(ErdosRenyi, EveryOrderedPairIsEquallyLikelyToComeFirstOrLast) {
  constexpr int kPairs = 6 * 5;
  constexpr int kExpected = 400;
  for (const std::uint64_t m : {4, 12}) {
    Random random(m);
    std::map<std::pair<Vertex, Vertex>, int> first, last;
    for (int trial = 0; trial < kPairs * kExpected; ++trial) {
      const Edges edges = erdos_renyi(6, m, random);
      ++first[{edges.front().u(), edges.front().v()}];
      ++last[{edges.back().u(), edges.back().v()}];
    }
    for (const auto& counts : {first, last}) {
      ASSERT_EQ(counts.size(), kPairs);
      for (const auto& [pair, count] : counts) EXPECT_NEAR(count, kExpected, 4.5 * std::sqrt(kExpected));
    }
  }
}

TEST(ErdosRenyi, DegreesVaryAsABinomialDoes) {
  const Sequence sequence = generate("er:n=2^13,m=16n");
  double variance = 0;
  for (const Vertex degree : degrees_after(sequence.vertices, sequence.updates)) {
    variance += std::pow(degree - 32.0, 2) / sequence.vertices;
  }
  EXPECT_NEAR(variance, 32, 2);
}

// By the hyperbolic law of cosines, which the generator does not use.
std::vector<std::uint64_t> brute_force(const HyperbolicDisk& disk) {
  std::vector<long double> cosh, sinh;
  for (const auto& point : disk.points) {
    cosh.push_back(std::cosh(static_cast<long double>(point.radius)));
    sinh.push_back(std::sinh(static_cast<long double>(point.radius)));
  }
  const long double limit = std::cosh(static_cast<long double>(disk.radius));
  std::vector<std::uint64_t> keys;
  for (Vertex u = 0; u < disk.points.size(); ++u) {
    for (Vertex v = u + 1; v < disk.points.size(); ++v) {
      const long double angle = disk.points[u].angle - disk.points[v].angle;
      if (cosh[u] * cosh[v] - sinh[u] * sinh[v] * std::cos(angle) <= limit) keys.push_back(key_of(u, v));
    }
  }
  return keys;
}

TEST(Hyperbolic, EqualsTheBruteForceGraphOnTheSamePoints) {
  struct Case {
    Vertex n;
    std::uint64_t m;
    double gamma;
  };
  for (const auto [n, m, gamma] : {Case{1500, 12000, 2.6}, Case{1000, 500, 2.6}, Case{800, 8000, 2.05},
                                   Case{800, 8000, 10}, Case{300, 22000, 2.6}, Case{8, 10, 3}}) {
    Random random(n + m);
    const HyperbolicDisk disk = hyperbolic_disk(n, hyperbolic_radius(n, m, gamma), gamma, random);
    const std::vector<std::uint64_t> expected = brute_force(disk);
    ASSERT_FALSE(expected.empty());
    EXPECT_EQ(sorted_keys(hyperbolic_edges(disk, m, random)), expected) << "n = " << n << ", γ = " << gamma;
  }
}

TEST(Hyperbolic, JoinsPointsAtTheCenterOnTheRimAndAcrossTheZeroAngle) {
  constexpr double kTurn = 2 * std::numbers::pi;
  const HyperbolicDisk disk{
      10, {{0, 1}, {0.1, 4}, {9.9, 1e-4}, {9.9, kTurn - 1e-4}, {9.5, 0}, {5, 3}, {9.999, 3}, {9.999, 3}}};
  Random random(1);
  EXPECT_EQ(sorted_keys(hyperbolic_edges(disk, 20, random)), brute_force(disk));
}

// The maximum-likelihood exponent of the degrees from `least` up.
double tail_exponent(const std::vector<Vertex>& degrees, double least) {
  double count = 0;
  double logs = 0;
  for (const Vertex degree : degrees) {
    if (degree < least) continue;
    ++count;
    logs += std::log(degree / (least - 0.5));
  }
  return 1 + count / logs;
}

TEST(Hyperbolic, HasTheRequestedAverageDegreeAndTailExponent) {
  for (const auto& [parameter, gamma] : {std::pair{"", 2.6}, {",gamma=2.3", 2.3}, {",gamma=3", 3.0}}) {
    for (const std::uint64_t seed : {1, 2, 3}) {
      const Sequence sequence = generate(std::string("rhg:n=2^16,m=8n") + parameter, seed);
      EXPECT_NEAR(2.0 * sequence.inserts / sequence.vertices, 16, 1.6) << sequence.name << ", seed " << seed;
      EXPECT_NEAR(tail_exponent(degrees_after(sequence.vertices, sequence.updates), 40), gamma, 0.12)
          << sequence.name << ", seed " << seed;
    }
  }
}

TEST(Hyperbolic, NeitherIdsNorTheOrderOfEdgesFollowTheGeometry) {
  const Sequence sequence = generate("rhg:n=2^13,m=8n,gamma=5");
  double across = 0;
  double along = 0;
  for (std::size_t i = 1; i < sequence.updates.size(); ++i) {
    const double u = sequence.updates[i].u();
    across += std::abs(u - sequence.updates[i].v());
    along += std::abs(u - sequence.updates[i - 1].u());
  }
  // Two independent ids lie n / 3 apart on average.
  for (const double sum : {across, along}) {
    EXPECT_NEAR(sum / sequence.updates.size() / sequence.vertices, 1.0 / 3, 0.01);
  }
}

TEST(NearRegular, IsExactlyRegularWhenFullAtEverySmallSize) {
  for (Vertex n = 4; n <= 24; ++n) {
    for (Vertex degree = 1; degree + 1 <= n / 2; ++degree) {
      for (std::uint64_t seed = 1; seed <= 20; ++seed) {
        Random random(seed);
        const Edges edges = near_regular(n, degree, n * degree / 2, random);
        ASSERT_TRUE(is_simple(n, edges));
        const std::vector<Vertex> degrees = degrees_after(n, edges);
        // With an odd number of ends, one is left over.
        ASSERT_EQ(std::count(degrees.begin(), degrees.end(), degree), n - n * degree % 2)
            << "n = " << n << ", degree " << degree << ", seed " << seed;
      }
    }
  }
}

}  // namespace
}  // namespace dynlab::detail

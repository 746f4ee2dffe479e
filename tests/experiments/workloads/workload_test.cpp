// Workload names: their spelling, their errors, and the sequence that a seed stands for.
#include <gmock/gmock.h>

#include "experiments/core/error.hpp"
#include "tests/experiments/workloads/sequence_checks.hpp"

namespace dynlab::detail {
namespace {

struct Pinned {
  const char* workload;
  const char* hash;
};

// The presets run this with g++ and with clang. A change here makes stored results incomparable.
constexpr Pinned kPinned[] = {
    {"er:n=2^10,m=16n,rho=0.25", "5af6266c2b09e2bd"},
    {"er:n=100,m=4000", "13143b4d39a7c1e7"},
    {"rhg:n=2^12,m=16n,rho=0.5", "57c49dc796c1c749"},
    {"window:n=2^9,m=16n,phi=4n,eta=0.5", "d6b2352ae80b82fd"},
    {"window:graph=rhg,n=2^10,m=16n,phi=4n,eta=1,gamma=3", "3ade2b0a19cc1435"},
    {"clash:target=RecurseCol,n=2^9,delta=16", "1c4e040949e9adc6"},
    {"clash:target=CountCol,n=2^9,delta=16", "eea7a37e42ac69fb"},
    {"equal:n=2^8,delta=32,fill=1,updates=5000", "40d6e175c841d881"},
    {"copies:n=64,m=4n,rho=0.25,copies=16,active=4", "9ba4b51b043d69f6"},
    {"copies:graph=rhg,n=128,m=8n,rho=0.25,copies=32,active=32", "cfc2b4eba23ed078"},
};

TEST(Seed, GivesTheSameSequenceWithEveryCompiler) {
  for (const auto& [workload, hash] : kPinned) EXPECT_EQ(generate(workload, 7).hash, hash) << workload;
}

TEST(Seed, ChangesTheSequence) {
  for (const auto& [workload, hash] : kPinned) {
    EXPECT_NE(generate(workload, 7).updates, generate(workload, 8).updates) << workload;
  }
}

TEST(Workload, AllSpellingsAreOneWorkload) {
  const Workload plain("er:n=1024,m=16384,rho=0");
  for (const char* text : {"er:n=2^10,m=16n", "ER:M=2^14, N=1024", "er:rho=0.0,m=1.6384e4,n=1024,"}) {
    EXPECT_EQ(Workload(text).canonical(), plain.canonical()) << text;
    EXPECT_EQ(Workload(text).generate(1).hash, plain.generate(1).hash) << text;
  }
  EXPECT_NE(Workload("er:n=1024,m=16384,rho=0.1").canonical(), plain.canonical());
}

TEST(Workload, ErrorsNameTheCause) {
  const std::pair<const char*, const char*> cases[] = {
      {"rgh:n=8,m=4", "rhg"},
      {"er:n=8", "m is missing"},
      {"er:n=8,m=4,roh=1", "rho"},
      {"er:n=8,m=4,m=5", "m is given twice"},
      {"er:n=8,m", "is not name=value"},
      {"er:n=1,m=1", "n must be from 2"},
      {"er:n=2^31,m=1", "n must be from 2"},
      {"er:n=8,m=0", "m must be at least 1"},
      {"er:n=8,m=29", "more than the 28 pairs"},
      {"er:n=8,m=4,rho=1.5", "rho must be from 0 to 1"},
      {"er:n=2^20,m=2^32", "more than 4000000000 updates"},
      {"rhg:n=8,m=15", "at most half"},
      {"rhg:n=8,m=4,gamma=2", "gamma must be above 2"},
      {"window:n=8,m=4,phi=5", "phi must be from 1 to m"},
      {"window:n=8,m=4,phi=2,gamma=3", "gamma needs graph=rhg"},
      {"clash:target=HierCol,n=8,delta=2", "CountCol"},
      {"clash:target=CountCol,n=8,delta=8", "delta must be from 1 to n - 1"},
      {"clash:target=CountCol,n=8,delta=2,fill=0", "fill is too small"},
      {"equal:n=8,delta=5", "delta must be from 1 to n / 2"},
      {"equal:n=9,delta=4,fill=1", "no graph is regular"},
      {"copies:n=8,m=4", "copies is missing"},
      {"copies:n=8,m=4,copies=0", "copies must be from 1"},
      {"copies:n=8,m=4,copies=2^61", "copies must be from 1"},
      {"copies:n=8,m=4,copies=2,active=3", "active must be from 1 to copies"},
      {"copies:n=8,m=4,copies=2,active=0", "active must be from 1 to copies"},
      {"copies:n=8,m=4,copies=2,gamma=3", "gamma needs graph=rhg"},
  };
  for (const auto& entry : cases) {
    EXPECT_THAT([&] { return Workload(entry.first); },
                testing::ThrowsMessage<UsageError>(testing::HasSubstr(entry.second)))
        << entry.first;
  }
}

TEST(Workload, TheListedExamplesAreValid) {
  for (const WorkloadKind& kind : workload_kinds()) {
    EXPECT_THAT(Workload(kind.example).canonical(), testing::StartsWith(kind.name + " "));
  }
}

// Sweeps decide from it how many runs fit in memory.
TEST(Workload, TheSizeIsKnownRoughlyInAdvance) {
  for (const auto& [workload, hash] : kPinned) {
    const InputSize guess = Workload(workload).size();
    const InputSize size = size_of(generate(workload));
    EXPECT_NEAR(guess.updates / size.updates, 1, 0.3) << workload;
    EXPECT_NEAR(guess.peak_edges / size.peak_edges, 1, 0.3) << workload;
    // A hyperbolic graph's largest degree has a heavy tail.
    EXPECT_GT(guess.max_degree, size.max_degree / 2) << workload;
    EXPECT_LT(guess.max_degree, size.max_degree * 4) << workload;
  }
}

}  // namespace
}  // namespace dynlab::detail

// Buckets by level behind an update log, against the paper layout's sets.
#include <gtest/gtest.h>

#include <map>
#include <numeric>
#include <set>

#include <dynlab/layout/level_buckets.hpp>
#include <dynlab/layout/paper.hpp>
#include <dynlab/layout/tuned.hpp>

#include "tests/lib/rise_and_fall.hpp"

namespace dynlab::detail {
namespace {

// Vertex 0 is a hub. The others go to it and leave it again and again.
class BothKinds {
 public:
  static constexpr Vertex kLeaves = 5000;
  static constexpr int kTop = 4;

  explicit BothKinds(bool wide) : logged_(kLeaves + 1, kTop, wide ? 0 : kLeaves + 1), absent_(kLeaves) {
    std::iota(absent_.begin(), absent_.end(), 1);
  }

  void change(bool grows) {
    if (present_.empty() || (grows && !absent_.empty())) {
      const Vertex w = present_.emplace_back(test::take_any(absent_, random_));
      level_[w] = any_level();
      both([&](auto& sets) { sets.add(0, level_[w], w); });
    } else {
      erase(absent_.emplace_back(test::take_any(present_, random_)));
    }
    if (present_.empty()) return;
    const Vertex w = present_[random_.below(present_.size())];
    const int from = std::exchange(level_[w], any_level());
    both([&](auto& sets) { sets.move(0, from, level_[w], w); });
  }

  void move_many() {
    const int level = random_.below(kTop + 2) - 1;
    const auto level_of = [&](Vertex w) {
      return w % 3 == 0 ? kBelow : static_cast<int>(w % (kTop + 2)) - 1;
    };
    std::vector<Vertex> moved;
    std::copy_if(present_.begin(), present_.end(), std::back_inserter(moved),
                 [&](Vertex w) { return level_[w] == level || (level_[w] == kBelow && w % 2 == 0); });
    both([&](auto& sets) {
      sets.clear(0, level);
      sets.erase_below_if(0, [](Vertex w) { return w % 2 == 0; });
      for (const Vertex w : moved) sets.put_back(0, level_[w] = level_of(w), w);
    });
  }

  void read() { logged_.size(0, kBelow); }

  bool agree() const {
    const auto same = [](const auto& a, const auto& b) {
      return std::multiset(a.begin(), a.end()) == std::multiset(b.begin(), b.end());
    };
    bool all = same(logged_.below(0), plain_.below(0));
    for (int k = -1; k <= kTop; ++k) all = all && same(logged_.at(0, k), plain_.at(0, k));
    return all;
  }

 private:
  int any_level() { return random_.below(kTop + 3) + kBelow; }

  void both(auto change) {
    change(logged_);
    change(plain_);
  }

  // An edge that the hub has below goes as one whose owner is in doubt, with either end named first.
  void erase(Vertex w) {
    if (level_[w] != kBelow) return both([&](auto& sets) { sets.erase(0, level_[w], w); });
    const bool hub_first = random_.coin();
    both([&](auto& sets) {
      sets.add(w, 1, 0);
      hub_first ? sets.unlink(0, w, 1, true) : sets.unlink(w, 0, 1, true);
    });
    EXPECT_EQ(logged_.size(w, 1), 0U);
  }

  tuned::LevelBuckets logged_;
  EagerBuckets<Paper> plain_{kLeaves + 1, kTop};
  std::vector<Vertex> present_;
  std::vector<Vertex> absent_;
  std::map<Vertex, int> level_;
  Random random_{1};
};

// Reading often takes searches, with an index once the lists are long, and reading rarely takes passes.
TEST(LevelBuckets, AgreeWithPlainSetsHoweverOftenTheyAreRead) {
  constexpr int kSteps = 40'000;
  for (const bool wide : {false, true}) {
    for (const int read_every : {1, 30, 900, kSteps}) {
      BothKinds filings(wide);
      Random random(read_every);
      for (int step = 1; step <= kSteps; ++step) {
        filings.change(test::adds(random, step, kSteps));
        if (step % read_every != 0) continue;
        filings.read();
        if (step % 3000 == 0) filings.move_many();
        ASSERT_TRUE(step % 100 != 0 || step % 900 > 100 || filings.agree())
            << wide << " " << read_every << " " << step;
      }
      EXPECT_TRUE(filings.agree()) << wide << " " << read_every;
    }
  }
}

}  // namespace
}  // namespace dynlab::detail

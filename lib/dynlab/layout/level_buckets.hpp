// Neighbors in buckets by level, for the hierarchies. Each vertex has a bucket per level from -1, and one
// more, kBelow, for the neighbors that it counts as lying below itself.
#pragma once

#include <concepts>
#include <utility>

#include <dynlab/layout/layout.hpp>

namespace dynlab::detail {

/// Made of any layout's sets. Every change takes effect at once, so sizes are always at hand.
template <class Layout>
class EagerBuckets {
 public:
  EagerBuckets(Vertex vertices, int top_level) : below_(vertices), levels_(vertices, top_level) {}

  [[gnu::always_inline]] void add(Vertex v, int level, Vertex w) {
    level == kBelow ? below_.add(v, w) : levels_.add(v, level, w);
  }
  [[gnu::always_inline]] void erase(Vertex v, int level, Vertex w) {
    level == kBelow ? below_.erase(v, w) : levels_.erase(v, level, w);
  }
  [[gnu::always_inline]] void move(Vertex v, int from, int to, Vertex w) {
    erase(v, from, w);
    add(v, to, w);
  }

  /// Erases an edge that `owner` has below, and `other` at `level`. In doubt, it may be the other way round.
  void unlink(Vertex owner, Vertex other, int level, bool in_doubt) {
    if (!in_doubt) {
      below_.erase(owner, other);
    } else if (!below_.try_erase(owner, other)) {
      std::swap(owner, other);
      below_.erase(owner, other);
    }
    levels_.erase(other, level, owner);
  }

  decltype(auto) below(Vertex v) const { return below_[v]; }
  decltype(auto) at(Vertex v, int level) const { return levels_.at(v, level); }
  std::size_t size(Vertex v, int level) const {
    return level == kBelow ? below_.size(v) : levels_.size(v, level);
  }
  Vertex sample_below(Vertex v, Random& random) const { return below_.sample(v, random); }

  // With these three, v moves neighbors among its own sets, without any other change to them in between.
  void clear(Vertex v, int level) { level == kBelow ? below_.clear(v) : levels_.clear(v, level); }
  void erase_below_if(Vertex v, auto test) { below_.erase_if(v, test); }
  [[gnu::always_inline]] void put_back(Vertex v, int level, Vertex w) { add(v, level, w); }

  void settle() { settle_all(below_, levels_); }

  [[gnu::always_inline]] void prefetch(Stage stage, Vertex v) const { prefetch(stage, v, kBelow, -1); }

  /// For `move`.
  [[gnu::always_inline]] void prefetch(Stage stage, Vertex v, int from, int to) const {
    from == kBelow ? prefetch_part(below_, stage, v) : prefetch_part(levels_, stage, v, from);
    to == kBelow ? prefetch_part(below_, stage, v) : prefetch_part(levels_, stage, v, to);
  }

  /// The later stages for adding or unlinking an edge.
  [[gnu::always_inline]] void prefetch_link(Stage stage, Vertex owner, Vertex other, int level,
                                            bool in_doubt) const {
    prefetch_part(levels_, stage, other, level);
    if (!in_doubt) return;
    prefetch_part(below_, stage, owner, other);
    prefetch_part(levels_, stage, owner, level);
  }

  void name_structures(const auto& structures, const char* below, const char* by_level) const {
    structures.name(below, below_);
    structures.name(by_level, levels_);
  }

 private:
  typename Layout::Bags below_;
  typename Layout::LevelBags levels_;
};

template <class Layout>
struct BucketsOf {
  using Type = EagerBuckets<Layout>;
};

// A layout that inherits another's buckets, and replaces what they stand for, must get its own sets.
template <class Layout>
requires std::same_as<typename Layout::LevelBuckets::StandsFor,
                      std::pair<typename Layout::Bags, typename Layout::LevelBags>>
struct BucketsOf<Layout> {
  using Type = typename Layout::LevelBuckets;
};

/// For an algorithm that reads a vertex's sets, or their sizes, only when it repairs something there.
template <class Layout>
using LevelBuckets = typename BucketsOf<Layout>::Type;

}  // namespace dynlab::detail

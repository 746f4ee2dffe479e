// The miss curve, from the reuse distances of a sample of the lines (Waldspurger et al., SHARDS, FAST 2015).
// A reuse distance is the number of other lines used since a line's last use. A fully associative LRU cache
// hits exactly when that is below its size, so one pass serves all sizes.
//
// Two departures keep the error low. Only the misses of a 32 KiB cache come here, so that a few hot lines do
// not decide the result by being in the sample or not. And the hash picks one line out of each aligned 16, so
// that every array is sampled at the same rate.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "instrumentation/simulator/model/first_level.hpp"
#include "instrumentation/simulator/model/storage.hpp"

namespace dynlab::detail::model {

class ReuseDistances {
 public:
  /// The cache whose misses it takes, and the curve's first point.
  static constexpr protocol::Shape kFilter{64, 8};

  void run(std::span<const Miss> misses);
  void forget_counts();
  std::array<std::uint64_t, protocol::kCurvePoints> curve() const;

 private:
  using Group = std::uint32_t;  // of lines, one of which is in the sample
  using Time = std::uint32_t;   // counts sampled uses, from 1
  static constexpr std::uint32_t kGroupLines = 16;
  static constexpr std::uint32_t kDeepest = (1 << 30) / kLineBytes / kGroupLines;
  static constexpr Time kTimes = 2 * kDeepest;
  static constexpr std::uint32_t kWords = kTimes / 64;

  void use(Group group);
  std::uint32_t take_out(Time time);
  void append(Group group);
  void add_to_word(std::uint32_t word, std::uint32_t change);
  void renumber();

  SparseArray<Time, 28, 14> last_use_;
  Group* group_at_ = zeroed<Group>(kTimes);
  std::uint64_t* is_last_ = zeroed<std::uint64_t>(kWords);  // a bit for each time that is a group's last use
  std::uint32_t* sums_ =
      zeroed<std::uint32_t>(kWords + 1);  // a Fenwick tree over the words that are complete
  Time now_ = 1;
  std::uint32_t groups_ = 0;
  std::uint64_t filter_misses_ = 0;
  std::array<std::uint64_t, protocol::kCurvePoints + 1> first_hit_at_{};  // samples, by point of the curve
};

}  // namespace dynlab::detail::model

#include "instrumentation/simulator/model/reuse_distances.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace dynlab::detail::model {
namespace {

// The first point of the curve whose cache holds more than so many sampled lines. The first holds 32.
std::size_t first_point_above(std::uint32_t distance) {
  if (distance < 32) return 0;
  const unsigned log = std::bit_width(distance) - 1;
  return std::min<std::size_t>(4 * (log - 5) + (distance >> (log - 2)) % 4 + 1, protocol::kCurvePoints);
}

// Two rounds, since after one the choices of neighboring groups would follow a stride.
std::uint32_t sampled_member(std::uint32_t group) {
  group *= 0x9E3779B1U;
  return (group ^ group >> 15) * 0x85EBCA6BU >> 28;
}

}  // namespace

void ReuseDistances::run(std::span<const Miss> misses) {
  filter_misses_ += misses.size();
  while (!misses.empty()) {
    // The sample is gathered without a branch, and its lookups then overlap.
    std::array<Group, 256> sample;
    const std::size_t batch = std::min(misses.size(), sample.size());
    std::size_t sampled = 0;
    for (const Miss& miss : misses.first(batch)) {
      const Line line = line_of(miss.address);
      sample[sampled] = line / kGroupLines;
      sampled += line % kGroupLines == sampled_member(line / kGroupLines) ? 1 : 0;
    }
    for (std::size_t i = 0; i < sampled; ++i) prefetch(last_use_.find(sample[i]));
    for (std::size_t i = 0; i < sampled; ++i) use(sample[i]);
    misses = misses.subspan(batch);
  }
}

void ReuseDistances::use(Group group) {
  const Time last = last_use_[group];
  ++first_hit_at_[last == 0 ? protocol::kCurvePoints : first_point_above(take_out(last))];
  append(group);
  if (now_ == kTimes) renumber();
}

// Returns the number of groups that were used since.
std::uint32_t ReuseDistances::take_out(Time time) {
  const std::uint32_t word = time / 64;
  const std::uint64_t bit = std::uint64_t{1} << time % 64;
  std::uint32_t before = std::popcount(is_last_[word] & (bit - 1));
  for (std::uint32_t node = word; node != 0; node &= node - 1) before += sums_[node];
  is_last_[word] &= ~bit;
  if (word != now_ / 64) add_to_word(word, -1);
  return --groups_ - before;
}

void ReuseDistances::append(Group group) {
  const std::uint32_t word = now_ / 64;
  last_use_[group] = now_;
  group_at_[now_] = group;
  is_last_[word] |= std::uint64_t{1} << now_ % 64;
  ++groups_;
  if (++now_ % 64 == 0) add_to_word(word, std::popcount(is_last_[word]));
}

void ReuseDistances::add_to_word(std::uint32_t word, std::uint32_t change) {
  for (std::uint32_t node = word + 1; node <= kWords; node += node & -node) sums_[node] += change;
}

// Time has run out. The last uses move to its start, without those that even the largest cache has lost.
void ReuseDistances::renumber() {
  std::uint32_t too_deep = groups_ - std::min(groups_, kDeepest);
  std::fill_n(sums_, kWords + 1, 0);
  now_ = 1;
  groups_ = 0;
  for (std::uint32_t word = 0; word < kWords; ++word) {
    for (std::uint64_t bits = std::exchange(is_last_[word], 0); bits != 0; bits &= bits - 1) {
      const Group group = group_at_[64 * word + std::countr_zero(bits)];
      if (too_deep == 0) {
        append(group);
      } else {
        --too_deep;
        last_use_[group] = 0;
      }
    }
  }
}

void ReuseDistances::forget_counts() {
  filter_misses_ = 0;
  first_hit_at_ = {};
}

std::array<std::uint64_t, protocol::kCurvePoints> ReuseDistances::curve() const {
  std::array<std::uint64_t, protocol::kCurvePoints> misses{filter_misses_};
  std::uint64_t samples = 0;
  for (std::size_t point = misses.size() - 1; point > 0; --point) {
    samples += first_hit_at_[point + 1];
    misses[point] = std::min(samples * kGroupLines, filter_misses_);
  }
  return misses;
}

}  // namespace dynlab::detail::model

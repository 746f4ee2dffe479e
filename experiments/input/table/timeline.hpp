// The times of the updates, and sorting by them.
#pragma once

#include <cstdint>
#include <vector>

#include <dynlab/types.hpp>
#include "experiments/input/lines.hpp"
#include "experiments/input/table/time.hpp"

namespace dynlab::detail {

class Timeline {
 public:
  explicit Timeline(const Lines& lines) : lines_(lines) {}

  /// The time of the next update.
  void add(Nanoseconds time);

  std::size_t size() const { return stamps_.size(); }
  Nanoseconds operator[](std::size_t i) const { return stamps_[i] >> kPositionBits; }
  Nanoseconds last() const { return (*this)[size() - 1]; }
  void set(std::size_t i, Nanoseconds time) { stamps_[i] = stamp(time, i); }

  /// Sorts itself and `updates`, which has one entry per call of `add`; equal times keep their order.
  void sort(std::vector<Update>& updates);

 private:
  // The time in the upper 96 bits and the position in the file below, so that any sort is stable.
  using Stamp = Nanoseconds;
  static constexpr int kPositionBits = 32;

  static Stamp stamp(Nanoseconds time, std::size_t position) {
    return time * (Stamp{1} << kPositionBits) + static_cast<Stamp>(position);
  }

  const Lines& lines_;
  std::vector<Stamp> stamps_;
};

}  // namespace dynlab::detail

#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>

namespace dynlab::detail {

/// Linear probing over slots that the caller owns and keeps from filling up. A slot has a member `key`,
/// all ones when it is empty. Erasing closes the gap, so there are no tombstones.
template <class Slot>
class ProbingTable {
 public:
  using Key = decltype(Slot::key);
  static constexpr Key kEmpty = std::numeric_limits<Key>::max();

  ProbingTable() = default;
  /// Empties the slots, whose number is a power of two above 1.
  ProbingTable(Slot* slots, std::size_t count)
      : slots_(slots), mask_(count - 1), shift_(64 - std::countr_zero(count)) {
    std::fill_n(slots, count, Slot{kEmpty});
  }

  std::size_t capacity() const { return mask_ + 1; }
  Slot* data() const { return slots_; }
  const Slot* home(Key key) const { return slots_ + home_index(key); }

  /// The key's slot, or the empty one where it belongs.
  Slot& slot(Key key) const {
    std::size_t i = home_index(key);
    while (slots_[i].key != key && slots_[i].key != kEmpty) i = (i + 1) & mask_;
    return slots_[i];
  }

  void erase(Slot& occupied) {
    std::size_t gap = &occupied - slots_;
    for (std::size_t i = (gap + 1) & mask_; slots_[i].key != kEmpty; i = (i + 1) & mask_) {
      if (((i - home_index(slots_[i].key)) & mask_) >= ((i - gap) & mask_)) {
        slots_[gap] = slots_[i];
        gap = i;
      }
    }
    slots_[gap].key = kEmpty;
  }

 private:
  // Two rounds, because one multiplication alone clusters on some regular patterns of ids.
  std::size_t home_index(Key key) const {
    const std::uint64_t mixed = key * std::uint64_t{0x9E3779B97F4A7C15};
    return ((mixed ^ (mixed >> 32)) * 0xD6E8FEB86659FD93) >> shift_;
  }

  Slot* slots_ = nullptr;
  std::size_t mask_ = 0;
  int shift_ = 0;
};

}  // namespace dynlab::detail

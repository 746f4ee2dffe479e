// How much of each fetched line was used, and how often, in the first and in the last level. A line belongs
// to the structure whose access fetched it. The last level learns of a line's use whenever the first gives it
// up.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>

#include "instrumentation/simulator/model/address_space.hpp"
#include "instrumentation/simulator/model/first_level.hpp"
#include "instrumentation/simulator/model/owners.hpp"

namespace dynlab::detail::model {

/// A handle, whose copies share the tables.
class LineUses {
 public:
  LineUses(const FirstLevel& first, std::size_t last_level_slots, const AddressSpace& space,
           Owners::LabelCounts& counts)
      : first_(first), last_level_slots_(last_level_slots), space_(space), counts_(counts) {}

  void prefetch_entry(std::uint32_t last_level_slot) const { prefetch(&in_last_[last_level_slot]); }

  void prefetch_evicted(const Miss& miss) const { prefetch_entry(in_first_[miss.slot].last_level_slot); }

  [[gnu::always_inline]] void entered_first_level(const Miss& miss, Label label,
                                                  std::uint32_t last_level_slot) const {
    InFirstLevel& held = in_first_[miss.slot];
    leave_first_level(held, miss.evicted);
    held = {line_of(miss.address), last_level_slot, owner_of(label, miss.address)};
  }

  [[gnu::always_inline]] void entered_last_level(Line line, std::uint32_t slot) const {
    leave_last_level(in_last_[slot]);
    in_last_[slot] = {.line = line};
  }

  /// The lines that are now in the caches will not be counted. Slots that were never used are not written, so
  /// that a large model takes memory only as it fills.
  void forget_lines() const {
    for (InFirstLevel& held : std::span(in_first_, first_.slots())) {
      if (held.line != 0) held = {};
    }
    for (InLastLevel& held : std::span(in_last_, last_level_slots_)) {
      if (held.line != 0) held = {};
    }
  }

  void count_remaining_lines() const {
    for (std::size_t slot = 0; slot < first_.slots(); ++slot)
      leave_first_level(in_first_[slot], first_.use(slot));
    for (const InLastLevel& held : std::span(in_last_, last_level_slots_)) leave_last_level(held);
  }

 private:
  // A label and, above it, the offset of the access that fetched the line, to look again if it was pending.
  using Owner = std::uint16_t;
  static Owner owner_of(Label label, std::uint64_t address) { return label | address % kLineBytes << 8; }

  struct InFirstLevel {
    Line line;
    std::uint32_t last_level_slot;
    Owner owner;
  };
  struct InLastLevel {
    std::uint64_t bytes;
    Line line;
    Owner owner;
    std::uint16_t accesses;
  };

  static constexpr auto kInverses = [] {
    std::array<std::uint32_t, 1024> inverses{};
    for (std::size_t i = 1; i < inverses.size(); ++i) inverses[i] = protocol::LineUse::kOne / i;
    return inverses;
  }();

  // A line that was prefetched and never used adds nothing.
  [[gnu::always_inline]] static void count_line(protocol::LineUse& sums, Use use) {
    sums.lines += std::min<std::uint64_t>(use.accesses, 1);
    sums.bytes += std::popcount(use.bytes);
    sums.inverse_accesses +=
        use.accesses < kInverses.size() ? kInverses[use.accesses] : protocol::LineUse::kOne / use.accesses;
  }

  [[gnu::always_inline]] Label label_now(Owner owner, Line line) const {
    const auto label = static_cast<Label>(owner);
    if (!is_pending(label)) [[likely]] {
      return label;
    }
    return space_.label(std::uint64_t{line} * kLineBytes + (owner >> 8));
  }

  [[gnu::always_inline]] void leave_last_level(const InLastLevel& held) const {
    count_line(counts_[label_now(held.owner, held.line)].llc, {held.bytes, held.accesses});
  }

  // A line that several structures share goes, in the last level, to the one that fetched it from there last.
  [[gnu::always_inline]] void leave_first_level(InFirstLevel held, Use use) const {
    if (held.line == 0) return;
    const Label label = label_now(held.owner, held.line);
    count_line(counts_[label].l1d, use);
    InLastLevel& below = in_last_[held.last_level_slot];
    if (below.line != held.line) return;
    below.bytes |= use.bytes;
    below.owner = (held.owner & 0xFF00) | label;
    below.accesses = std::min<std::uint64_t>(below.accesses + use.accesses, UINT16_MAX);
  }

  const FirstLevel& first_;
  std::size_t last_level_slots_;
  const AddressSpace& space_;
  Owners::LabelCounts& counts_;
  InFirstLevel* in_first_ = zeroed<InFirstLevel>(first_.slots());
  InLastLevel* in_last_ = zeroed<InLastLevel>(last_level_slots_);
};

}  // namespace dynlab::detail::model

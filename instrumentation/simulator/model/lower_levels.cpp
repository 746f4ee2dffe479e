#include "instrumentation/simulator/model/lower_levels.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "instrumentation/simulator/model/owners.hpp"

namespace dynlab::detail::model {
namespace {

using protocol::LineUse;

constexpr auto kInverses = [] {
  std::array<std::uint32_t, 256> inverses{};
  for (std::size_t i = 1; i < inverses.size(); ++i) inverses[i] = LineUse::kOne / i;
  return inverses;
}();

void count_line(LineUse& sums, Use use) {
  ++sums.lines;
  sums.bytes += std::popcount(use.bytes);
  sums.inverse_accesses +=
      use.accesses < kInverses.size() ? kInverses[use.accesses] : LineUse::kOne / use.accesses;
}

}  // namespace

LowerLevels::LowerLevels(const protocol::Machine& machine, const FirstLevel& first, const AddressSpace& space,
                         protocol::Counts& counts)
    : first_(first),
      space_(space),
      counts_(counts),
      tlb_(machine.tlb),
      second_(machine.l2),
      last_(machine.llc),
      prefetches_(machine.prefetcher) {}

inline Label LowerLevels::label_now(Owner owner) const {
  return is_pending(owner.label) ? space_.label(std::uint64_t{owner.line} * kLineBytes + owner.offset)
                                 : owner.label;
}

inline void LowerLevels::leave_last_level(const InLastLevel& held) {
  if (held.accesses == 0) return;
  count_line(counts_.labels[label_now({held.line, held.label, held.offset})].llc,
             {held.bytes, held.accesses});
}

inline void LowerLevels::leave_first_level(const InFirstLevel& held, Use use) {
  if (held.owner.line == 0) return;
  const Label label = label_now(held.owner);
  count_line(counts_.labels[label].l1d, use);
  InLastLevel& below = in_last_[held.last_level_slot];
  if (below.line != held.owner.line) return;
  const bool first_use = below.accesses == 0;
  below.label = first_use ? label : below.label;
  below.offset = first_use ? held.owner.offset : below.offset;
  below.bytes |= use.bytes;
  below.accesses = std::min<std::uint64_t>(below.accesses + use.accesses, UINT16_MAX);
}

// Returns whether the line had to come from memory.
[[gnu::always_inline]] inline bool LowerLevels::fetch_from_last_level(Line line,
                                                                      std::uint32_t second_level_slot) {
  const auto [slot, hit] = last_.touch(line);
  last_level_slots_[second_level_slot] = slot;
  if (hit) return false;
  leave_last_level(in_last_[slot]);
  in_last_[slot] = {.line = line};
  return true;
}

[[gnu::always_inline]] inline void LowerLevels::serve(const Miss& miss, Label label) {
  const Line line = line_of(miss.address);
  protocol::Traffic& of_cell = counts_.traffic[miss.cell];
  protocol::Traffic& of_label = counts_.labels[label].traffic;
  const auto count = [&](std::uint64_t protocol::Traffic::*event, bool happened = true) {
    of_cell.*event += happened ? 1 : 0;
    of_label.*event += happened ? 1 : 0;
  };

  leave_first_level(in_first_[miss.slot], miss.evicted);
  count(&protocol::Traffic::l1d_misses);
  count(&protocol::Traffic::dtlb_misses, !tlb_.touch(space_.page_of(line)).hit);
  const auto [slot, hit] = second_.touch(line);
  if (!hit) {
    count(&protocol::Traffic::l2_misses);
    count(&protocol::Traffic::llc_misses, fetch_from_last_level(line, slot));
  }
  in_first_[miss.slot] = {{line, label, static_cast<std::uint8_t>(miss.address % kLineBytes)},
                          last_level_slots_[slot]};
  if (!prefetches_) return;
  prefetcher_.missed(line, [&](Line wanted) {
    const auto [wanted_slot, present] = second_.touch(wanted);
    if (present) return;
    count(&protocol::Traffic::l2_prefetched);
    count(&protocol::Traffic::llc_prefetched, fetch_from_last_level(wanted, wanted_slot));
  });
}

void LowerLevels::run(std::span<const Miss> misses, bool in_allocator) {
  constexpr std::size_t kAhead = 8;
  for (std::size_t i = 0; i < misses.size(); ++i) {
    const std::uint64_t coming = misses[std::min(i + kAhead, misses.size() - 1)].address;
    space_.prefetch(coming);
    last_.prefetch(line_of(coming));
    serve(misses[i], in_allocator ? protocol::kAllocator : space_.label(misses[i].address));
  }
}

// Slots that were never used are not written, so that a large model takes memory only as it fills.
void LowerLevels::forget_lines() {
  for (InFirstLevel& held : std::span(in_first_, first_.slots())) {
    if (held.owner.line != 0) held = {};
  }
  for (InLastLevel& held : std::span(in_last_, last_.slots())) {
    if (held.line != 0) held = {};
  }
}

void LowerLevels::count_remaining_lines() {
  for (std::size_t slot = 0; slot < first_.slots(); ++slot)
    leave_first_level(in_first_[slot], first_.use(slot));
  for (const InLastLevel& held : std::span(in_last_, last_.slots())) leave_last_level(held);
}

}  // namespace dynlab::detail::model

// The loops work on copies of the members, which are handles, since their stores could alias the originals.
#include "instrumentation/simulator/model/lower_levels.hpp"

#include <algorithm>

namespace dynlab::detail::model {

using protocol::kFromLastLevel;
using protocol::kFromMemory;
using protocol::kFromSecondLevel;
using protocol::kPrefetched;
using protocol::kTlbWays;

LowerLevels::LowerLevels(const protocol::Machine& machine, const FirstLevel& first, const AddressSpace& space,
                         protocol::Counts& counts)
    : space_(space),
      counts_(counts),
      tlb_({protocol::kTlbEntries / kTlbWays, kTlbWays}),
      second_(machine.l2),
      last_(machine.llc),
      prefetches_(machine.prefetcher),
      huge_from_(machine.huge_from),
      uses_(first, last_.slots(), space, counts.labels) {}

template <unsigned Ways>
[[gnu::noinline]] std::span<LowerLevels::Request> LowerLevels::ask_second_level(
    std::span<const Miss> misses) {
  RecencySets tlb = tlb_;
  RecencySets second = second_;
  const LruSets last = last_;
  const AddressSpace space = space_;
  const LineUses uses = uses_;
  const bool prefetches = prefetches_;
  const protocol::PageWish huge_from = huge_from_;
  Request* next = requests_;
  for (const Miss& miss : misses) {
    const Line line = line_of(miss.address);
    last.prefetch_set(line);
    uses.prefetch_evicted(miss);
    next->line = line;
    next->kind = tlb.touch<kTlbWays>(space.page_of(line, huge_from)) ? 0 : protocol::kWalked;
    next->source = second.touch<Ways>(line) ? kFromSecondLevel : kFromLastLevel;
    ++next;
    if (!prefetches) continue;
    prefetcher_.missed(
        line, [&](Line wanted) __attribute__((always_inline)) {
          last.prefetch_set(wanted);
          if (!second.touch<Ways>(wanted)) *next++ = {wanted, 0, kFromLastLevel, kPrefetched};
        });
  }
  return {requests_, next};
}

template <unsigned Ways>
[[gnu::noinline]] void LowerLevels::ask_last_level(std::span<Request> requests) {
  LruSets last = last_;
  const LineUses uses = uses_;
  for (Request& request : requests) {
    if (request.source == kFromSecondLevel) {
      request.last_level_slot = last.find<Ways>(request.line);
    } else {
      const LruSets::Found found = last.touch<Ways>(request.line);
      request.last_level_slot = found.slot;
      request.source = found.hit ? kFromLastLevel : kFromMemory;
      uses.prefetch_entry(found.slot * (found.hit ? 0 : 1));
    }
    space_.prefetch_label(std::uint64_t{request.line} * kLineBytes);
  }
}

[[gnu::noinline]] void LowerLevels::count(std::span<const Request> requests, const Miss* misses,
                                          bool in_allocator) {
  const AddressSpace space = space_;
  const LineUses uses = uses_;
  protocol::Counts& counts = counts_;
  Label label = protocol::kOther;
  unsigned cell = 0;
  for (const Request& request : requests) {
    if (request.source == kFromMemory) uses.entered_last_level(request.line, request.last_level_slot);
    if (request.kind != kPrefetched) {
      const Miss& miss = *misses++;
      label = in_allocator ? protocol::kAllocator : space.label(miss.address);
      cell = miss.cell;
      uses.entered_first_level(miss, label, request.last_level_slot);
    }
    ++counts.traffic[cell][request.source + request.kind];
    ++counts.labels[label].traffic[request.source + request.kind];
  }
}

// The `paper` and `scaled` models have 8 and 20 ways.
void LowerLevels::run(std::span<const Miss> misses, bool in_allocator) {
  for (std::size_t done = 0; done < misses.size(); done += kBatch) {
    const auto batch = misses.subspan(done, std::min(kBatch, misses.size() - done));
    const auto requests = second_.ways() == 8 ? ask_second_level<8>(batch) : ask_second_level<0>(batch);
    last_.ways() == 20 ? ask_last_level<20>(requests) : ask_last_level<0>(requests);
    count(requests, batch.data(), in_allocator);
  }
}

}  // namespace dynlab::detail::model

// What is known of the subject's addresses: whose data lies there, and on what size of page.
#pragma once

#include <algorithm>
#include <cstdint>

#include <dynlab/detail/protocol.hpp>

#include "instrumentation/simulator/model/storage.hpp"
#include "instrumentation/simulator/model/trace.hpp"

namespace dynlab::detail::model {

using protocol::Label;

class AddressSpace {
 public:
  /// malloc's alignment, so that no two blocks share a label.
  static constexpr std::uint64_t kGrain = 16;

  Label label(std::uint64_t address) const {
    const Label* const found = labels_.find(address / kGrain);
    return found == nullptr ? protocol::kOther : *found;
  }

  void prefetch_label(std::uint64_t address) const { prefetch(labels_.find(address / kGrain)); }

  void paint(std::uint64_t address, std::uint64_t bytes, Label label) {
    if (bytes == 0) return;
    const std::uint64_t end = (address + bytes + kGrain - 1) / kGrain;
    for (std::uint64_t grain = address / kGrain; grain < end;) {
      const std::uint64_t count = std::min(end - grain, Labels::kChunk - grain % Labels::kChunk);
      if (label != protocol::kOther || labels_.find(grain) != nullptr)
        std::fill_n(&labels_[grain], count, label);
      grain += count;
    }
  }

  /// Only an aligned 2 MiB that lies wholly in the range can become a huge page. Any overlap breaks one up.
  void wish(std::uint64_t address, std::uint64_t bytes, protocol::PageWish wish) {
    const bool huge = wish > protocol::kNoWish;
    const std::uint64_t first = (address + (huge ? kHugePage - 1 : 0)) / kHugePage;
    const std::uint64_t end = (address + bytes + (huge ? 0 : kHugePage - 1)) / kHugePage;
    for (std::uint64_t page = first; page < std::min(end, kHugePages); ++page) wishes_[page] = wish;
  }

  /// The TLB's key for the line's page.
  std::uint32_t page_of(Line line, protocol::PageWish huge_from) const {
    const std::uint32_t huge_page = line / (kHugePage / kLineBytes);
    const std::uint32_t huge = wishes_[huge_page] >= huge_from ? 1 : 0;
    return line >> (6 + 9 * huge) | huge << 31;
  }

 private:
  static constexpr std::uint64_t kHugePage = 2 << 20, kHugePages = 1 << 17;
  using Labels = SparseArray<Label, 34, 17>;

  Labels labels_;
  protocol::PageWish* wishes_ = zeroed<protocol::PageWish>(kHugePages);
};

}  // namespace dynlab::detail::model

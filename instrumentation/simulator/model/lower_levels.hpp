// What a first-level miss goes through: the TLB, the second level with its prefetcher, and the last level.
// A level sees the misses of the one above. None evicts from another, and write-backs are not modeled.
#pragma once

#include <cstdint>
#include <span>

#include "instrumentation/simulator/model/address_space.hpp"
#include "instrumentation/simulator/model/first_level.hpp"
#include "instrumentation/simulator/model/lru_sets.hpp"
#include "instrumentation/simulator/model/stream_prefetcher.hpp"

namespace dynlab::detail::model {

class LowerLevels {
 public:
  LowerLevels(const protocol::Machine& machine, const FirstLevel& first, const AddressSpace& space,
              protocol::Counts& counts);

  void run(std::span<const Miss> misses, bool in_allocator);
  /// The use of the lines that are now in the caches will not be counted.
  void forget_lines();
  /// Counts it.
  void count_remaining_lines();

 private:
  /// A line belongs to the structure whose access fetched it.
  struct Owner {
    Line line;
    Label label;
    std::uint8_t offset;  // of that access, to look again if the label was pending
  };
  struct InFirstLevel {
    Owner owner;
    std::uint32_t last_level_slot;
  };
  /// Its use is learned each time that the first level gives it up.
  struct InLastLevel {
    std::uint64_t bytes;
    Line line;
    Label label;
    std::uint8_t offset;
    std::uint16_t accesses;
  };

  void serve(const Miss& miss, Label label);
  bool fetch_from_last_level(Line line, std::uint32_t second_level_slot);
  void leave_first_level(const InFirstLevel& held, Use use);
  void leave_last_level(const InLastLevel& held);
  Label label_now(Owner owner) const;

  const FirstLevel& first_;
  const AddressSpace& space_;
  protocol::Counts& counts_;
  LruSets tlb_, second_, last_;
  bool prefetches_;
  StreamPrefetcher prefetcher_;
  InFirstLevel* in_first_ = zeroed<InFirstLevel>(first_.slots());
  std::uint32_t* last_level_slots_ = zeroed<std::uint32_t>(second_.slots());
  InLastLevel* in_last_ = zeroed<InLastLevel>(last_.slots());
};

}  // namespace dynlab::detail::model

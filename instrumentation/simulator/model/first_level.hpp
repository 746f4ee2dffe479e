// The first-level cache, with least-recently-used replacement. Every access comes here and nearly all hit, so
// a hit is a guess at the slot, one comparison and three stores. Ordering the ways is left to the misses.
#pragma once

#include <cstdint>
#include <span>

#include "instrumentation/simulator/model/trace.hpp"
#include "instrumentation/simulator/protocol.hpp"

namespace dynlab::detail::model {

/// What a line saw while it was in a cache.
struct Use {
  std::uint64_t bytes;  ///< a bit for each
  std::uint64_t accesses;
};

struct Miss {
  std::uint64_t address;
  std::uint32_t slot;
  std::uint32_t cell;
  Use evicted;  ///< of the line that had the slot
};

class FirstLevel {
 public:
  explicit FirstLevel(protocol::Shape shape);

  /// An access that crosses a line may miss twice, and `misses` must have room for that.
  std::span<const Miss> run(std::span<const Access> accesses, Miss* misses);

  std::size_t slots() const { return std::size_t{shape_.sets} * stride_; }
  const Use& use(std::size_t slot) const { return uses_[slot]; }

 private:
  template <unsigned Stride>
  Miss* run_with(std::span<const Access> accesses, Miss* misses);

  protocol::Shape shape_;
  std::uint32_t stride_;  // the ways, rounded up to whole vectors
  std::uint32_t guess_mask_;
  std::uint32_t* guesses_;  // the slot that a line with these low bits had last
  Line* lines_;
  std::uint64_t* stamps_;  // the clock at the last use
  Use* uses_;
  std::uint64_t clock_ = 0;
};

}  // namespace dynlab::detail::model

#include "instrumentation/simulator/model/first_level.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "instrumentation/simulator/model/lru_sets.hpp"

namespace dynlab::detail::model {
namespace {

constexpr std::uint64_t kTick = 64;  // leaves room for the number of a way
constexpr std::uint64_t kNeverOldest = ~std::uint64_t{0} - kTick;
constexpr std::size_t kGuessesPerSlot = 8;

constexpr auto kLowBits = [] {
  std::array<std::uint64_t, kLineBytes + 1> bits{};
  for (unsigned count = 1; count <= kLineBytes; ++count) bits[count] = bits[count - 1] << 1 | 1;
  return bits;
}();

[[gnu::always_inline]] inline unsigned oldest_way(const std::uint64_t* stamps, unsigned ways) {
  std::uint64_t oldest = ~std::uint64_t{0};
  for (unsigned way = 0; way < ways; way += 4) {
    const std::uint64_t* const four = stamps + way;
    oldest = std::min(oldest,
                      way + std::min(std::min(four[0] + 0, four[1] + 1), std::min(four[2] + 2, four[3] + 3)));
  }
  return oldest % kTick;
}

}  // namespace

FirstLevel::FirstLevel(protocol::Shape shape)
    : shape_(shape),
      stride_((shape.ways + 3) / 4 * 4),
      guess_mask_(std::bit_ceil(std::min<std::size_t>(kGuessesPerSlot * slots(), 1 << 20)) - 1),
      guesses_(zeroed<std::uint32_t>(guess_mask_ + std::size_t{1})),
      lines_(zeroed<Line>(slots())),
      stamps_(zeroed<std::uint64_t>(slots())),
      uses_(zeroed<Use>(slots())) {
  for (std::size_t set = 0; set < shape.sets; ++set) {
    for (unsigned way = shape.ways; way < stride_; ++way) stamps_[set * stride_ + way] = kNeverOldest;
  }
}

// A stride of 0 is whatever the shape has. The members are copied since the stores could alias them.
template <unsigned Stride>
Miss* FirstLevel::run_with(std::span<const Access> accesses, Miss* misses) {
  const unsigned stride = Stride != 0 ? Stride : stride_;
  const std::uint32_t guess_mask = guess_mask_;
  std::uint32_t* const guesses = guesses_;
  Line* const lines = lines_;
  std::uint64_t* const stamps = stamps_;
  Use* const uses = uses_;
  std::uint64_t clock = clock_;

  const auto touch = [&](Access access, std::uint64_t bytes) __attribute__((always_inline)) {
    const Line line = line_of(access.bits);
    std::uint32_t slot = guesses[line & guess_mask];
    if (lines[slot] != line) [[unlikely]] {
      const std::uint32_t first = (line & (shape_.sets - 1)) * stride;
      if (const std::uint64_t found = matches(lines + first, stride, line); found != 0) {
        slot = first + std::countr_zero(found);
      } else {
        slot = first + oldest_way(stamps + first, stride);
        *misses++ = {access.address(), slot, access.cell(), uses[slot]};
        lines[slot] = line;
        uses[slot] = {};
      }
      guesses[line & guess_mask] = slot;
    }
    stamps[slot] = clock += kTick;
    uses[slot].bytes |= bytes;
    ++uses[slot].accesses;
  };
  for (const Access access : accesses) {
    const unsigned offset = access.bits % kLineBytes;
    touch(access, kLowBits[access.bytes()] << offset);
    if (const unsigned end = offset + access.bytes(); end > kLineBytes) [[unlikely]] {
      touch({access.bits - offset + kLineBytes}, kLowBits[end - kLineBytes]);
    }
  }
  clock_ = clock;
  return misses;
}

std::span<const Miss> FirstLevel::run(std::span<const Access> accesses, Miss* misses) {
  return {misses, stride_ == 8 ? run_with<8>(accesses, misses) : run_with<0>(accesses, misses)};
}

}  // namespace dynlab::detail::model

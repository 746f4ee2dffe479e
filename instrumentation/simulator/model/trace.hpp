// The records that the subject's instrumented code writes, and that the model works through in batches.
#pragma once

#include <cstdint>

namespace dynlab::detail::model {

inline constexpr unsigned kLineBytes = 64;

/// A line's number. valgrind keeps its subject below the 256 GiB that this spans. Line 0 is never used.
using Line = std::uint32_t;
inline Line line_of(std::uint64_t address) { return static_cast<Line>(address / kLineBytes); }

/// From the low end: 48 bits of address, 8 of cell, 7 of size (at most a line), and 1 for a store.
struct Access {
  static constexpr unsigned kNoteOffset = 6;  ///< of the bytes that follow the address
  static constexpr std::uint16_t note(unsigned bytes, bool stores) {
    return (bytes | (stores ? 128 : 0)) << 8;
  }

  std::uint64_t bits;

  std::uint64_t address() const { return bits << 16 >> 16; }
  unsigned cell() const { return bits >> 48 & 255; }
  unsigned bytes() const { return bits >> 56 & 127; }
  bool stores() const { return bits >> 63 != 0; }
};

/// A conditional branch. From the low end: 8 bits of cell, 1 for taken, and 16 that stand for its address.
struct Branch {
  static constexpr std::uint32_t kTaken = 1 << 8;
  static constexpr std::uint32_t note(std::uint64_t address) {
    return address * 0x9E3779B97F4A7C15 >> 48 << 16;
  }

  std::uint32_t bits;

  unsigned cell() const { return bits & 255; }
  unsigned taken() const { return bits >> 8 & 1; }
  unsigned site() const { return bits >> 16; }
};

}  // namespace dynlab::detail::model

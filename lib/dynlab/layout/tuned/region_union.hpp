// Joins adjacent regions of memory without sorting them. Each region flips a bit at its start and at its end,
// so the bits between two neighbors cancel.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include <dynlab/layout/tuned/pages.hpp>

namespace dynlab::detail::tuned {

/// Regions are whole lines of one of the chunks, and do not overlap. Those of two chunks are never joined.
class RegionUnion {
 public:
  using Region = std::span<std::byte>;

  explicit RegionUnion(std::vector<Region> chunks) {
    std::sort(chunks.begin(), chunks.end(),
              [](Region a, Region b) { return std::less<>{}(a.data(), b.data()); });
    for (const Region chunk : chunks)
      chunks_.push_back(
          {chunk.data(), std::vector<std::uint64_t>(chunk.size() / kLineBytes / kWordBits + 1)});
  }

  void add(Region region) {
    Chunk& chunk = chunk_of(region.data());
    const std::size_t first = (region.data() - chunk.start) / kLineBytes;
    for (const std::size_t line : {first, first + region.size() / kLineBytes})
      chunk.borders[line / kWordBits] ^= std::uint64_t{1} << line % kWordBits;
  }

  /// Visits the joined regions, by address.
  void for_each(auto visit) const {
    for (const Chunk& chunk : chunks_) {
      std::byte* start = nullptr;
      for (std::size_t word = 0; word < chunk.borders.size(); ++word) {
        for (std::uint64_t bits = chunk.borders[word]; bits != 0; bits &= bits - 1) {
          std::byte* const border = chunk.start + (word * kWordBits + std::countr_zero(bits)) * kLineBytes;
          if (start != nullptr) visit(Region(start, border));
          start = start == nullptr ? border : nullptr;
        }
      }
    }
  }

 private:
  static constexpr std::size_t kWordBits = 64;

  struct Chunk {
    std::byte* start;
    std::vector<std::uint64_t> borders;  // a bit before each line, and one after the last
  };

  // std::upper_bound would take a branch that cannot be predicted at each step.
  Chunk& chunk_of(const std::byte* address) {
    std::size_t found = 0;
    for (std::size_t left = chunks_.size(); left > 1; left -= left / 2)
      found += std::less<>{}(address, chunks_[found + left / 2].start) ? 0 : left / 2;
    return chunks_[found];
  }

  std::vector<Chunk> chunks_;
};

}  // namespace dynlab::detail::tuned

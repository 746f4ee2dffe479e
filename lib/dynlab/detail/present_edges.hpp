// The edges of a graph, for a caller that waits for each answer. A call cannot avoid one miss to memory, but
// it takes few instructions and its branches nearly always go the same way, so that the processor gets to the
// next call's miss in the meantime.
//
// An edge's number is hashed one to one. The top bits choose a bucket of one cache line, which therefore
// needs to hold only the low 31 bits of the number. The few edges that find their bucket full go to an
// EdgeSet, whose slower hash also copes with ids that this one piles up.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#include <dynlab/detail/edge_set.hpp>

namespace dynlab::detail {

/// All ends must be below `vertices`. Ids of b bits need at least 2^(2b - 31) buckets, which is under 4 bytes
/// per vertex up to 2^26 vertices, and under 128 at the most.
class PresentEdges {
 public:
  explicit PresentEdges(Vertex vertices);

  std::size_t size() const { return size_; }
  void prefetch(Vertex u, Vertex v) const { prefetch_line(&buckets_[home(number_of(u, v))]); }

  bool contains(Vertex u, Vertex v) const {
    const std::uint64_t edge = number_of(u, v);
    const Bucket& bucket = buckets_[home(edge)];
    return bucket.holds(edge) || (bucket.fill >= kOneSpilled && spilled_.contains(u, v));
  }

  /// False if the edge was present.
  bool insert(Vertex u, Vertex v) {
    const std::uint64_t edge = number_of(u, v);
    Bucket& bucket = buckets_[home(edge)];
    if (bucket.holds(edge)) return false;
    if (bucket.fill >= kSlots) [[unlikely]] {
      return insert_with_care(u, v);
    }
    bucket.add(edge);
    ++size_;
    return true;
  }

  /// False if the edge was absent.
  bool erase(Vertex u, Vertex v) {
    const std::uint64_t edge = number_of(u, v);
    Bucket& bucket = buckets_[home(edge)];
    const std::uint32_t found = bucket.find(edge);
    if (found == 0) [[unlikely]] {
      return erase_spilled(bucket, u, v);
    }
    --bucket.fill;
    bucket.slots[found - 1] = bucket.slots[bucket.size()];
    bucket.slots[bucket.size()] = 0;
    --size_;
    return true;
  }

 private:
  static constexpr std::uint32_t kSlots = 15;
  static constexpr std::uint32_t kOneSpilled = 16;
  static constexpr std::uint32_t kManySpilled = 1 << 30;  // a count that has come this far stays
  static constexpr unsigned kKeptBits = 31;
  static constexpr std::uint32_t kTaken = std::uint32_t{1} << kKeptBits;

  using Four [[gnu::vector_size(16)]] = std::int32_t;

  struct alignas(tuned::kLineBytes) Bucket {
    std::array<std::uint32_t, kSlots> slots{};
    std::uint32_t fill = 0;  // slots taken, and kOneSpilled for each spilled edge

    std::uint32_t size() const { return fill % kOneSpilled; }
    void add(std::uint32_t edge) { slots[fill++ % kOneSpilled] = edge | kTaken; }

    bool holds(std::uint32_t edge) const {
      return merge(equal(0, edge) | equal(1, edge) | equal(2, edge) | equal(3, edge)) != 0;
    }

    /// The position from 1, or 0.
    std::uint32_t find(std::uint32_t edge) const {
      const std::uint64_t halves =
          merge((equal(0, edge) & Four{1, 2, 3, 4}) | (equal(1, edge) & Four{5, 6, 7, 8}) |
                (equal(2, edge) & Four{9, 10, 11, 12}) | (equal(3, edge) & Four{13, 14, 15, 0}));
      return halves | halves >> 32;
    }

    Four equal(std::size_t quarter, std::uint32_t edge) const {
      Four some;
      std::memcpy(
          &some,
          __builtin_assume_aligned(reinterpret_cast<const char*>(this) + sizeof some * quarter, sizeof some),
          sizeof some);
      return some == static_cast<std::int32_t>(edge | kTaken);
    }

    static std::uint64_t merge(Four lanes) {
      const auto halves = std::bit_cast<std::array<std::uint64_t, 2>>(lanes);
      return halves[0] | halves[1];
    }
  };

  // With the lower end in place of u ^ v, g++ makes a branch of it.
  std::uint64_t number_of(Vertex u, Vertex v) const {
    return std::uint64_t{u ^ v} << vertex_bits_ | std::max(u, v);
  }
  std::size_t home(std::uint64_t edge) const { return edge * factor_ >> shift_; }

  bool insert_with_care(Vertex u, Vertex v);
  bool erase_spilled(Bucket& bucket, Vertex u, Vertex v);
  void place(Vertex u, Vertex v);
  void split_buckets();

  std::size_t vertex_bits_;
  std::uint64_t factor_;  // odd, and moved up so that the hash fills the top bits
  std::size_t shift_;
  tuned::Array<Bucket> buckets_;
  std::size_t size_ = 0;
  EdgeSet spilled_;
};

}  // namespace dynlab::detail

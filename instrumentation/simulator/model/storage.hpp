// Memory for the model's tables. It starts as zeros, takes room only where it is written, and is never freed.
#pragma once

#include <cstddef>
#include <cstdint>

namespace dynlab::detail::model {

/// Aligned to a cache line. Whatever links the model defines it.
void* zeroed_bytes(std::size_t bytes);

template <class T>
T* zeroed(std::size_t count) {
  return static_cast<T*>(zeroed_bytes(count * sizeof(T)));  // NOLINT(bugprone-sizeof-expression)
}

/// g++ 12 deletes calls to functions whose only effect is its built-in prefetch.
[[gnu::always_inline]] inline void prefetch(const void* address) {
  asm volatile("prefetcht0 (%0)" : : "r"(address));
}

/// An array of 2^IndexBits items, of which only the chunks that were written exist. Indices wrap.
template <class T, unsigned IndexBits, unsigned ChunkBits>
class SparseArray {
 public:
  static constexpr std::uint64_t kChunk = std::uint64_t{1} << ChunkBits;

  /// Null where nothing was written.
  T* find(std::uint64_t index) const {
    T* const chunk = chunks_[chunk_of(index)];
    return chunk == nullptr ? nullptr : chunk + index % kChunk;
  }

  T& operator[](std::uint64_t index) {
    T*& chunk = chunks_[chunk_of(index)];
    if (chunk == nullptr) chunk = zeroed<T>(kChunk);
    return chunk[index % kChunk];
  }

 private:
  static constexpr std::size_t kChunks = std::size_t{1} << (IndexBits - ChunkBits);
  static std::size_t chunk_of(std::uint64_t index) { return (index >> ChunkBits) % kChunks; }

  T** chunks_ = zeroed<T*>(kChunks);
};

}  // namespace dynlab::detail::model

#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <sparsehash/dense_hash_set>

#include <dynlab/random.hpp>
#include <dynlab/types.hpp>

namespace dynlab::detail::paper {

/// Fibonacci hashing. The identity, which std::hash is, piles up the regular ids of real files.
struct Hash {
  std::size_t operator()(std::uint32_t x) const { return (x * std::uint64_t{0x9E3779B97F4A7C15}) >> 32; }
  std::size_t operator()(std::uint64_t x) const {
    const __uint128_t product = static_cast<__uint128_t>(x) * 0x9E3779B97F4A7C15;
    return static_cast<std::uint64_t>(product >> 64) ^ static_cast<std::uint64_t>(product >> 32);
  }
};

/// std::allocator, with the members that sparsehash needs and C++20 has removed. Its own default calls
/// malloc, which the count of a run's memory would miss.
template <class T>
struct Allocator : std::allocator<T> {
  using pointer = T*;
  using const_pointer = const T*;
  using reference = T&;
  using const_reference = const T&;
  template <class U>
  struct rebind {
    using other = Allocator<U>;
  };

  Allocator() = default;
  template <class U>
  Allocator(const Allocator<U>&) {}
  std::size_t max_size() const { return PTRDIFF_MAX / sizeof(T); }
};

/// A google::dense_hash_set of vertices or colors that shrinks, so that iterating and sampling cost what
/// the algorithms' bounds assume. What changes it is out of line, and so the same code under every probe.
class Bag {
 public:
  [[gnu::noinline]] explicit Bag(std::size_t expected = 0) : set_(expected) {
    set_.set_empty_key(~std::uint32_t{0});
    set_.set_deleted_key(~std::uint32_t{1});
  }

  const Bag& items() const { return *this; }
  auto begin() const { return set_.begin(); }
  auto end() const { return set_.end(); }
  std::size_t size() const { return set_.size(); }
  [[gnu::noinline, gnu::flatten]] void add(std::uint32_t x) { set_.insert(x); }
  [[gnu::noinline]] void clear() { set_.clear(); }

  [[gnu::noinline, gnu::flatten]] bool erase(std::uint32_t x) {
    if (set_.erase(x) == 0) return false;
    shrink_if_sparse();
    return true;
  }

  template <class Test>
  void erase_if(Test test) {
    for (auto it = set_.begin(); it != set_.end(); ++it) {
      if (test(*it)) set_.erase(it);  // leaves iterators valid
    }
    shrink_if_sparse();
  }

  std::uint32_t sample(Random& random) const {
    while (true) {
      const auto bucket = random.below(set_.bucket_count());
      if (set_.bucket_size(bucket) != 0) return *set_.begin(bucket);
    }
  }

  template <class Visit>
  void walk(Random& random, Visit visit) const {
    const auto buckets = set_.bucket_count();
    const auto start = random.below(buckets);
    for (std::size_t i = 0; i < buckets; ++i) {
      const auto bucket = (start + i) & (buckets - 1);
      if (set_.bucket_size(bucket) != 0 && !visit(*set_.begin(bucket))) return;
    }
  }

 private:
  // Left alone, the table shrinks only on the next insertion.
  void shrink_if_sparse() {
    constexpr std::size_t kSmallest = 32;
    if (set_.bucket_count() > kSmallest && 8 * set_.size() < set_.bucket_count()) shrink();
  }
  [[gnu::noinline]] void shrink() { set_.resize(0); }

  google::dense_hash_set<std::uint32_t, Hash, std::equal_to<>, Allocator<std::uint32_t>> set_;
};

}  // namespace dynlab::detail::paper

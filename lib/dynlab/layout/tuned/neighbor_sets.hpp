// Neighborhoods as flat lists behind headers of one cache line.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include <dynlab/layout/tuned/lazy_store.hpp>
#include <dynlab/random.hpp>

namespace dynlab::detail::tuned {

class Lists {
 public:
  explicit Lists(Vertex vertices) : lists_(vertices), store_(vertices) {}

  std::span<const Vertex> operator[](Vertex v) const { return store_.read(lists_[v]); }
  std::vector<Vertex> peek(Vertex v) const { return store_.peek(lists_[v]); }
  std::size_t size(Vertex v) const { return lists_[v].size(); }
  Vertex sample(Vertex v, Random& random) const { return (*this)[v][random.below(size(v))]; }
  void add(Vertex v, Vertex w) { store_.add(lists_[v], w); }
  void erase(Vertex v, Vertex w) { store_.erase(lists_[v], w); }
  bool try_erase(Vertex v, Vertex w) { return store_.try_erase(lists_[v], w); }
  void erase_if_present(Vertex v, Vertex w) { store_.erase_if_present(lists_[v], w); }
  void clear(Vertex v) { store_.clear(lists_[v]); }
  void settle() { store_.settle_all(lists_); }

  template <class Test>
  void erase_if(Vertex v, Test test) {
    store_.erase_if(lists_[v], test);
  }

  [[gnu::always_inline]] void prefetch(Stage stage, Vertex v) const {
    if (stage == Stage::first) prefetch_line(&lists_[v]);
  }
  /// For `try_erase`, which alone goes beyond the header.
  [[gnu::always_inline]] void prefetch(Stage stage, Vertex v, Vertex w) const {
    if (stage == Stage::second) store_.prefetch(lists_[v], w);
  }

  void name_parts(const auto& parts) const {
    parts.add(lists_, {"headers", ""});
    parts.add(store_);
  }

 private:
  // Reading a list settles it.
  mutable Array<LazyList> lists_;
  mutable LazyStore store_;
};

/// Per vertex, a packed array with the lists of those levels that are not empty.
class LevelBags {
 public:
  LevelBags(Vertex vertices, int /*top_level*/) : buckets_(vertices), store_(vertices) {}

  std::span<const Vertex> at(Vertex v, int level) const {
    const Buckets& buckets = buckets_[v];
    return buckets.has(level) ? store_.read(buckets.list(level)) : std::span<const Vertex>{};
  }
  std::size_t size(Vertex v, int level) const {
    return buckets_[v].has(level) ? buckets_[v].list(level).size() : 0;
  }

  void add(Vertex v, int level, Vertex w) {
    Buckets& buckets = buckets_[v];
    if (!buckets.has(level)) [[unlikely]] {
      add_level(buckets, level);
    }
    store_.add(buckets.list(level), w);
  }

  void erase(Vertex v, int level, Vertex w) {
    LazyList& list = buckets_[v].list(level);
    store_.erase(list, w);
    if (list.size() == 0) clear(v, level);
  }

  void clear(Vertex v, int level);
  void settle();

  [[gnu::always_inline]] void prefetch(Stage stage, Vertex v, int level) const {
    const Buckets& buckets = buckets_[v];
    if (stage == Stage::first) prefetch_line(&buckets);
    if (stage == Stage::second && buckets.has(level)) prefetch_line(&buckets.list(level));
  }

  void name_parts(const auto& parts) const {
    parts.add(buckets_, {"headers", "level headers", ""});
    parts.add(store_);
  }

 private:
  struct alignas(16) Buckets {
    LazyList* lists = nullptr;
    std::uint32_t levels = 0;  // bit k + 1 is set if level k has a list
    std::uint32_t size_class = 0;

    static std::uint32_t bit(int level) { return std::uint32_t{1} << (level + 1); }
    bool has(int level) const { return (levels & bit(level)) != 0; }
    LazyList& list(int level) const { return lists[count_bits(levels & (bit(level) - 1))]; }
  };

  // Baseline x86-64 has no such instruction, and std::popcount would be a library call.
  static std::uint32_t count_bits(std::uint32_t x) {
    x -= (x >> 1) & 0x55555555;
    x = (x & 0x33333333) + ((x >> 2) & 0x33333333);
    return (((x + (x >> 4)) & 0x0F0F0F0F) * 0x01010101) >> 24;
  }

  void add_level(Buckets& buckets, int level);
  template <class Edit>
  void edit_lists(Buckets& buckets, Edit edit);

  Array<Buckets> buckets_;
  mutable LazyStore store_;
};

}  // namespace dynlab::detail::tuned

namespace dynlab::detail {

/// In place of that in layout.hpp, with no search.
inline void erase_either(tuned::Lists& lists, Vertex u, Vertex v) {
  lists.erase_if_present(u, v);
  lists.erase_if_present(v, u);
}

}  // namespace dynlab::detail

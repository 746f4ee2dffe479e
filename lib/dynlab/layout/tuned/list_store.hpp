// Unsorted lists of vertices. Adding appends. Erasing searches with vector instructions or, in a long
// list, looks the position up in an index, so it takes O(1) expected amortized time.
//
// The index is lazy: it is built by the first search and catches up with the appended vertices at the next.
// A hub that only grows pays nothing, and catching up overlaps its cache misses.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include <dynlab/detail/probing_table.hpp>
#include <dynlab/layout/prefetch.hpp>
#include <dynlab/layout/tuned/arena.hpp>
#include <dynlab/layout/tuned/vector_search.hpp>
#include <dynlab/types.hpp>

namespace dynlab::detail::tuned {

/// `extra` is the number of the list's index, or 0.
using List = Block<Vertex>;

/// Calls `found` with the position of w, and returns whether there is one.
[[gnu::always_inline]] inline bool scan_for(Vertex w, const Vertex* items, std::uint32_t size, auto found) {
  for (std::uint32_t position = 0; position < size; ++position) {
    if (items[position] != w) continue;
    found(position);
    return true;
  }
  return false;
}

class ListStore {
 public:
  /// Above this length an index is faster than a scan.
  static constexpr std::uint32_t kHubSize = 1024;

  explicit ListStore(Vertex vertices) : arena_(vertices), hubs_(1) {}

  Arena& arena() { return arena_; }
  void add(List& list, Vertex w) { list.push(arena_, w); }

  /// Adds so many places, which the caller fills, and returns the first.
  Vertex* extend(List& list, std::uint32_t count) {
    if (list.size + count > list.capacity()) list.reserve(arena_, list.size + count);
    return list.data + std::exchange(list.size, list.size + count);
  }

  /// The position of w, or at least the list's size if it is absent.
  std::uint32_t find(List& list, Vertex w) {
    if (list.size <= kShortSize) {
      std::uint32_t found = list.size;
      scan_for(w, list.data, list.size, [&](std::uint32_t position) { found = position; });
      return found;
    }
    return list.extra == 0 && list.size <= kHubSize ? search_(list.data, list.size, w) : find_in_hub(list, w);
  }

  /// The same for a hint. It builds no index, and so may miss w in a long list.
  std::uint32_t guess(const List& list, Vertex w) const {
    if (list.extra != 0) return hubs_[list.extra].table.slot(w).position;
    return list.size > kShortSize && list.size <= kHubSize ? search_(list.data, list.size, w) : 0;
  }

  /// For a list that is searched only for what it holds, and is never erased from: its owner overwrites a
  /// vertex with kNoVertex, and later fills that hole.
  void fill(List& list, std::uint32_t position, Vertex w) {
    list.data[position] = w;
    if (list.extra != 0) [[unlikely]] {
      note_filled(list, position);
    }
  }

  /// Never moves the list to another block.
  void erase_in_place(List& list, std::uint32_t position) {
    if (list.extra != 0) unindex(list, position);
    list.data[position] = list.data[--list.size];
  }

  void erase_at(List& list, std::uint32_t position) {
    erase_in_place(list, position);
    if (list.sparse()) [[unlikely]] {
      refit(list);
    }
  }

  bool erase(List& list, Vertex w) {
    const std::uint32_t position = find(list, w);
    if (position >= list.size) return false;
    erase_at(list, position);
    return true;
  }

  template <class Test>
  void erase_if(List& list, Test test) {
    Vertex* kept = list.data;
    for (const Vertex w : list.items()) {
      *kept = w;
      kept += test(w) ? 0 : 1;
    }
    if (kept == list.data + list.size) return;
    list.size = kept - list.data;
    drop_index(list);
    if (list.sparse()) refit(list);
  }

  void clear(List& list) {
    list.size = 0;
    refit(list);
  }

  void drop_index(List& list);
  /// Shrinks the block.
  void refit(List& list);

  /// Asks for what searching the list for w, and erasing it, will touch.
  [[gnu::always_inline]] void prefetch(const List& list, Vertex w) const {
    prefetch_offset(list.data, list.size * sizeof(Vertex));
    list.extra != 0 ? prefetch_line(hubs_[list.extra].table.home(w))
                    : prefetch_bytes(list.data, list.size * sizeof(Vertex), kPrefetchedBytes);
  }

  void name_parts(const auto& parts) const {
    parts.add(hubs_, {"hub indexes"});
    parts.add(unused_hubs_, {"hub indexes"});
  }

 private:
  static constexpr std::uint32_t kShortSize = 8;         // longer lists fill whole lines
  static constexpr std::size_t kPrefetchedBytes = 1024;  // the hardware streams the rest

  struct Slot {
    Vertex key;
    std::uint32_t position = 0;
  };
  struct Hub {
    ProbingTable<Slot> table;
    std::uint32_t indexed = 0;          // the list's first so many vertices are in the table
    std::vector<std::uint32_t> filled;  // but for these positions
    std::size_t stale = 0;              // slots, at most, of vertices that have left holes
  };

  void note_filled(List& list, std::uint32_t position);
  bool is_crowded(const List& list, std::size_t stale) const;
  Hub& catch_up(List& list);
  std::uint32_t find_in_hub(List& list, Vertex w);
  void unindex(List& list, std::uint32_t position);

  Arena arena_;
  Search search_ = chosen_search().search;
  std::vector<Hub> hubs_;
  std::vector<std::uint32_t> unused_hubs_;
};

}  // namespace dynlab::detail::tuned

// Unsorted lists of vertices. Adding appends. Erasing searches with vector instructions or, in a long
// list, looks the position up in an index, so it takes O(1) expected amortized time.
//
// The index is lazy: it is built by the first search and catches up with the appended vertices at the next.
// A hub that only grows pays nothing, and catching up overlaps its cache misses.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include <dynlab/detail/probing_table.hpp>
#include <dynlab/layout/prefetch.hpp>
#include <dynlab/layout/tuned/arena.hpp>
#include <dynlab/layout/tuned/vector_search.hpp>
#include <dynlab/types.hpp>

namespace dynlab::detail::tuned {

/// `extra` is the number of the list's index, or 0.
using List = Block<Vertex>;

class ListStore {
 public:
  /// Above this length an index is faster than a scan.
  static constexpr std::uint32_t kHubSize = 1024;

  explicit ListStore(Vertex vertices) : arena_(vertices), hubs_(1) {}

  Arena& arena() { return arena_; }
  void add(List& list, Vertex w) { list.push(arena_, w); }

  /// The position of w, or at least the list's size if it is absent.
  std::uint32_t find(List& list, Vertex w) {
    if (list.size <= kShortSize) {
      std::uint32_t position = 0;
      while (position < list.size && list.data[position] != w) ++position;
      return position;
    }
    return list.extra == 0 && list.size <= kHubSize ? search_(list.data, list.size, w) : find_in_hub(list, w);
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
    const auto kept = std::remove_if(list.data, list.data + list.size, test) - list.data;
    if (kept == list.size) return;
    list.size = kept;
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

  /// Asks for what adding to the list, or erasing w from it, will touch.
  [[gnu::always_inline]] void prefetch(const List& list, Access access, Vertex w) const {
    const std::size_t bytes = list.size * sizeof(Vertex);
    prefetch_offset(list.data, bytes);
    if (access == Access::add) return;
    if (list.extra != 0) {
      prefetch_line(hubs_[list.extra].table.home(w));
      return;
    }
    const std::size_t wanted = std::min(bytes, kPrefetchedBytes);
    for (std::size_t offset = 0; offset < wanted; offset += kLineBytes) prefetch_offset(list.data, offset);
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
    std::uint32_t indexed = 0;  // the list's first so many vertices are in the table
  };

  Hub& catch_up(List& list);
  std::uint32_t find_in_hub(List& list, Vertex w);
  void unindex(List& list, std::uint32_t position);

  Arena arena_;
  Search search_ = chosen_search().search;
  std::vector<Hub> hubs_;
  std::vector<std::uint32_t> unused_hubs_;
};

}  // namespace dynlab::detail::tuned

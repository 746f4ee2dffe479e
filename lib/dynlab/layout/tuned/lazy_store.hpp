// Lists in which adding and erasing both append: an erasure leaves a tombstone, where a search would read
// half the list. Tombstones are settled when the list is read or its block is full, into the order that
// erasing at once would have given. A short list lives in its header. All calls take O(1) expected
// amortized time.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include <dynlab/layout/tuned/list_store.hpp>
#include <dynlab/layout/tuned/write_buffer.hpp>

namespace dynlab::detail::tuned {

struct alignas(kLineBytes) LazyList {
  List stored;
  std::uint32_t tombstones = 0;
  WriteBuffer<Vertex, 10> latest;

  std::uint32_t size() const { return stored.size + latest.size - 2 * tombstones; }
  /// Such a list has no tombstones.
  bool is_short() const { return stored.size == 0; }
};
static_assert(sizeof(LazyList) == kLineBytes);

class LazyStore {
 public:
  explicit LazyStore(Vertex vertices) : store_(vertices), positions_(vertices) {}

  Arena& arena() { return store_.arena(); }

  std::span<const Vertex> read(LazyList& list) {
    if (list.is_short()) return list.latest.items();
    list.latest.size + list.tombstones != 0 ? settle(list) : outbox_.deliver();
    // Settling may have emptied it, and the next read must give the same range.
    return list.is_short() ? list.latest.items() : list.stored.items();
  }

  /// The same, but leaves the work of settling still to be done.
  std::vector<Vertex> peek(const LazyList& list);

  void add(LazyList& list, Vertex w) {
    if (list.latest.push(w)) [[unlikely]] {
      drain(list);
    }
  }

  /// w must be present.
  void erase(LazyList& list, Vertex w) {
    if (list.is_short()) return void(erase_from_short(list, w));
    ++list.tombstones;
    add(list, w | kTombstone);
  }

  /// Puts off the search. Until the list is next read, its size may be too low.
  void erase_if_present(LazyList& list, Vertex w) {
    some_in_vain_ = true;
    erase(list, w);
  }

  bool try_erase(LazyList& list, Vertex w) {
    if (list.is_short()) return erase_from_short(list, w);
    read(list);
    return store_.erase(list.stored, w);
  }

  template <class Test>
  void erase_if(LazyList& list, Test test) {
    if (list.is_short()) {
      Vertex* const first = list.latest.entries.data();
      list.latest.size = std::remove_if(first, first + list.latest.size, test) - first;
    } else {
      read(list);
      store_.erase_if(list.stored, test);
    }
  }

  void clear(LazyList& list) {
    if (list.stored.size_class != 0) {
      outbox_.deliver();
      store_.clear(list.stored);
    }
    list.tombstones = list.latest.size = 0;
  }

  /// Leaves no tombstone, and no entry on its way to a block.
  void settle_all(std::span<LazyList> lists);

  /// Asks for what a search will touch beyond the header.
  [[gnu::always_inline]] void prefetch(const LazyList& list, Vertex w) const {
    store_.prefetch(list.stored, w);
  }

  void name_parts(const auto& parts) const {
    parts.add(store_);
    parts.add(outbox_, {"outbox"});
    parts.add(positions_, {"scratch"});
  }

 private:
  static constexpr Vertex kTombstone = Vertex{1} << 31;

  static bool erase_from_short(LazyList& list, Vertex w) {
    auto& latest = list.latest;
    return scan_for(w, latest.entries.data(), latest.size, [&](std::uint32_t position) {
      latest.entries[position] = latest.entries[--latest.size];
    });
  }

  void drain(LazyList& list);
  void settle(LazyList& list);
  void replay(List& list, std::uint32_t tombstones);
  template <bool kSomeInVain>
  std::uint32_t replay_by_position(Vertex* entries, std::uint32_t count);
  void replay_by_search(List& list, std::uint32_t tombstones);

  ListStore store_;
  Outbox<decltype(LazyList::latest)> outbox_;
  Array<std::uint32_t> positions_;  // of each vertex in the list that is being settled
  bool some_in_vain_ = false;       // a tombstone may have no entry to cancel
};

}  // namespace dynlab::detail::tuned

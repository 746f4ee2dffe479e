#include <dynlab/layout/tuned/lazy_store.hpp>

namespace dynlab::detail::tuned {

std::vector<Vertex> LazyStore::peek(const LazyList& list) {
  outbox_.deliver();
  std::vector<Vertex> entries(list.stored.items().begin(), list.stored.items().end());
  entries.insert(entries.end(), list.latest.items().begin(), list.latest.items().end());
  if (list.tombstones != 0) entries.resize(replay_by_position<true>(entries.data(), entries.size()));
  return entries;
}

void LazyStore::drain(LazyList& list) {
  List& stored = list.stored;
  constexpr std::size_t kBuffered = decltype(list.latest)::kCapacity;
  if (stored.size + kBuffered > stored.capacity()) {
    if (stored.size != 0) outbox_.deliver();
    stored.reserve(arena(), stored.size + 2 * kBuffered);
  }
  stored.size += outbox_.post(list.latest, stored.data + stored.size);

  // Each tombstone makes two entries dead. At four fifths they go, so that the block can shrink.
  const bool mostly_dead = 5 * std::size_t{list.tombstones} > 2 * std::size_t{stored.size};
  const bool full = stored.size + kBuffered > stored.capacity();
  if (!mostly_dead && !full) return;
  stored.prefetch_items();
  outbox_.deliver();
  if (list.tombstones != 0) replay(stored, std::exchange(list.tombstones, 0));
  // A third must be free, so that the entries to come pay for the next replay.
  if (full && 3 * std::size_t{stored.size} > 2 * stored.capacity()) stored.grow(arena());
}

void LazyStore::settle(LazyList& list) {
  if (list.stored.extra == 0) list.stored.prefetch_items();
  if (list.latest.size != 0) drain(list);
  outbox_.deliver();
  if (list.tombstones != 0) replay(list.stored, std::exchange(list.tombstones, 0));
}

void LazyStore::settle_all(std::span<LazyList> lists) {
  for (LazyList& list : lists) {
    if (!list.is_short() && list.latest.size != 0) drain(list);
  }
  outbox_.deliver();
  for (std::size_t i = 0; i < lists.size(); ++i) {
    if (i + 1 < lists.size() && lists[i + 1].tombstones != 0) lists[i + 1].stored.prefetch_items();
    if (lists[i].tombstones != 0) replay(lists[i].stored, std::exchange(lists[i].tombstones, 0));
  }
}

void LazyStore::replay(List& list, std::uint32_t tombstones) {
  // How many entries a pass by position gets through in the time of one search.
  const std::size_t entries_per_search = list.size <= ListStore::kHubSize ? 16 : list.extra != 0 ? 32 : 256;
  if (tombstones * entries_per_search >= list.size) {
    store_.drop_index(list);
    list.size = some_in_vain_ ? replay_by_position<true>(list.data, list.size)
                              : replay_by_position<false>(list.data, list.size);
  } else {
    replay_by_search(list, tombstones);
  }
  if (list.sparse()) store_.refit(list);
}

// Without a branch on the kind of entry, which could not be predicted. Returns the new size.
template <bool kSomeInVain>
std::uint32_t LazyStore::replay_by_position(Vertex* entries, std::uint32_t count) {
  std::uint32_t* const positions = positions_.data();
  std::uint32_t size = 0;
  for (; entries[size] < kTombstone; ++size) positions[entries[size]] = size;
  for (std::uint32_t i = size; i < count; ++i) {
    const std::uint32_t is_tombstone = entries[i] >> 31;
    const Vertex w = entries[i] & ~kTombstone;
    entries[size] = w;
    std::uint32_t position = positions[w];
    std::uint32_t erases = is_tombstone;
    if constexpr (kSomeInVain) {
      position = std::min(position, size);
      erases &=
          static_cast<std::uint32_t>(position != size) & static_cast<std::uint32_t>(entries[position] == w);
    }
    const Vertex moved = entries[size - erases];
    const std::uint32_t place = size ^ ((size ^ position) & -erases);
    entries[place] = moved;
    positions[moved] = place;
    size += 1 - is_tombstone - erases;
  }
  return size;
}

void LazyStore::replay_by_search(List& list, std::uint32_t tombstones) {
  const std::uint32_t count = list.size;
  while (tombstones != 0) tombstones -= list.data[--list.size] >> 31;
  for (std::uint32_t i = list.size; i < count; ++i) {
    if (list.data[i] < kTombstone) {
      list.data[list.size++] = list.data[i];
    } else if (const std::uint32_t position = store_.find(list, list.data[i] & ~kTombstone);
               position < list.size) {
      store_.erase_in_place(list, position);
    }
  }
}

}  // namespace dynlab::detail::tuned

#include <dynlab/layout/tuned/list_store.hpp>

#include <bit>

namespace dynlab::detail::tuned {

void ListStore::note_filled(List& list, std::uint32_t position) {
  Hub& hub = hubs_[list.extra];
  if (position >= hub.indexed) return;
  hub.filled.push_back(position);
  if (is_crowded(list, ++hub.stale)) drop_index(list);
}

bool ListStore::is_crowded(const List& list, std::size_t stale) const {
  return 3 * (list.size + stale) > 2 * hubs_[list.extra].table.capacity();
}

ListStore::Hub& ListStore::catch_up(List& list) {
  if (list.extra != 0 && is_crowded(list, hubs_[list.extra].stale)) drop_index(list);
  if (list.extra == 0) {
    const std::size_t slots = std::bit_ceil(std::size_t{list.size} * 2);
    const Hub hub{{static_cast<Slot*>(arena_.allocate(size_class_for(slots * sizeof(Slot)))), slots}};
    if (unused_hubs_.empty()) {
      unused_hubs_.push_back(hubs_.size());
      hubs_.emplace_back();
    }
    list.extra = unused_hubs_.back();
    unused_hubs_.pop_back();
    hubs_[list.extra] = hub;
  }

  Hub& hub = hubs_[list.extra];
  // A hole has the key of an empty slot, and so leaves one empty.
  const auto enter = [&](std::size_t count, auto position) {
    constexpr std::size_t kAhead = 16;
    for (std::size_t i = 0; i < count + kAhead && count != 0; ++i) {
      if (i < count) prefetch_line(hub.table.home(list.data[position(i)]));
      if (i < kAhead) continue;
      const std::uint32_t at = position(i - kAhead);
      hub.table.slot(list.data[at]) = {list.data[at], at};
    }
  };
  enter(hub.filled.size(), [&](std::size_t i) { return hub.filled[i]; });
  enter(list.size - hub.indexed, [&](std::size_t i) { return hub.indexed + i; });
  hub.filled.clear();
  hub.indexed = list.size;
  return hub;
}

std::uint32_t ListStore::find_in_hub(List& list, Vertex w) {
  const Slot& slot = catch_up(list).table.slot(w);
  return slot.key == w ? slot.position : list.size;
}

void ListStore::unindex(List& list, std::uint32_t position) {
  Hub& hub = catch_up(list);
  hub.table.slot(list.data[--hub.indexed]).position = position;
  hub.table.erase(hub.table.slot(list.data[position]));
  // The next erasure will move this one.
  if (hub.indexed > 0) prefetch_line(hub.table.home(list.data[hub.indexed - 1]));
}

void ListStore::drop_index(List& list) {
  if (list.extra == 0) return;
  const auto& table = hubs_[list.extra].table;
  arena_.release(table.data(), size_class_for(table.capacity() * sizeof(Slot)));
  hubs_[list.extra] = {};
  unused_hubs_.push_back(list.extra);
  list.extra = 0;
}

void ListStore::refit(List& list) {
  drop_index(list);
  list.shrink(arena_);
}

}  // namespace dynlab::detail::tuned

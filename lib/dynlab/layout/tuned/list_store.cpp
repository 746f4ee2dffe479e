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
  const auto ask = [&](Stage stage, Vertex w) {
    if (stage == Stage::first) prefetch_line(hub.table.home(w));
  };
  const auto ask_at = [&](Stage stage, std::uint32_t at) { ask(stage, list.data[at]); };
  // A hole has the key of an empty slot, and so leaves one empty.
  for (const std::uint32_t at : Prefetched(hub.filled, ask_at))
    hub.table.slot(list.data[at]) = {list.data[at], at};
  hub.filled.clear();
  for (const Vertex w : Prefetched(list.items().subspan(hub.indexed), ask))
    hub.table.slot(w) = {w, hub.indexed++};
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

#include <dynlab/layout/tuned/filed_neighbors.hpp>

#include <algorithm>
#include <array>

namespace dynlab::detail::tuned {

template <bool kBackwards>
[[gnu::always_inline]] inline void FiledNeighbors::for_each_change(Vertex v, auto visit) const {
  const auto go_through = [&]<std::size_t kStep>(std::span<const std::uint32_t> words) {
    for (std::size_t i = 0; i < words.size(); i += kStep) {
      const std::uint32_t* const change = &words[kBackwards ? words.size() - kStep - i : i];
      const std::uint32_t slots = change[kStep - 1];
      visit(Change{kStep == 2 ? change[0] : slots >> 2 * kSlotBits, slots >> kSlotBits & kAbsent,
                   slots & kAbsent});
    }
  };
  const auto [older, latest] = journals_.read(v);
  for (const bool is_latest : {kBackwards, !kBackwards}) {
    const std::span words(is_latest ? latest.data() : older.data(), is_latest ? latest.size() : older.size());
    journals_.wide() ? go_through.template operator()<2>(words) : go_through.template operator()<1>(words);
  }
}

void FiledNeighbors::settle() {
  journals_.for_each_pending([&](Vertex v) { work_off(v); });
}

void FiledNeighbors::drain(Vertex v) {
  if (!journals_.drain(v, store_.arena())) work_off(v);
}

void FiledNeighbors::extend(Shelf& shelf, Slot slots) const {
  static constexpr List kNoList;  // is copied whole, where `{}` would set one field at a time
  if (slots > shelf.capacity()) shelf.reserve(store_.arena(), slots);
  for (Slot slot = shelf.size; slot < slots; ++slot) shelf.data[slot] = kNoList;
  shelf.size = slots;
}

void FiledNeighbors::work_off(Vertex v) const {
  // How many elements a pass gets through in the time of one search, and the searches that its set-up takes.
  constexpr std::size_t kElementsPerSearch = 16;
  constexpr std::size_t kFewChanges = 10;
  journals_.prefetch_words(v);
  const std::size_t changes = journals_.changes(v);
  if (changes > kFewChanges + journals_.live(v) / kElementsPerSearch) {
    work_off_in_one_pass(v, changes);
  } else {
    work_off_by_search(v);
  }
  journals_.clear(v, store_.arena());
}

void FiledNeighbors::work_off_by_search(Vertex v) const {
  Shelf& shelf = shelves_[v];
  for_each_change<false>(v, [&](Change change) {
    if (change.from != kAbsent &&
        !(change.from < shelf.size && store_.erase(shelf.data[change.from], change.w)))
      store_.erase(shelf.data[slot_of(kBelow)], change.w);
    if (change.to != kAbsent) store_.add(list(shelf, change.to), change.w);
  });
}

// A neighbor's last change says where it belongs. No loop has a branch that depends on the neighbor.
void FiledNeighbors::work_off_in_one_pass(Vertex v, std::size_t changes) const {
  Shelf& shelf = shelves_[v];
  for (const List& list : shelf.items()) list.prefetch_items();
  if (arrivals_.size() < changes) arrivals_.resize(2 * changes);
  std::uint8_t* const changed = changed_.data();
  Vertex* const arrivals = arrivals_.data();
  std::size_t count = 0;
  std::array<std::uint32_t, kAbsent + 1> counts{};
  std::uint32_t slots = 0;
  for_each_change<true>(v, [&](Change change) {
    const std::uint8_t before = changed[change.w];
    arrivals[count] = change.w;
    const std::uint32_t first = before == 0;
    changed[change.w] = before | ((change.to + 1) & -first);
    count += first;
    counts[change.to] += first;
    slots |= first << change.to;
  });
  if (const Slot needed = std::bit_width(slots & ~(1U << kAbsent)); needed > shelf.size)
    extend(shelf, needed);

  std::array<Vertex*, kAbsent + 1> ends;
  for (Slot slot = 0; slot < shelf.size; ++slot) {
    List& list = shelf.data[slot];
    store_.erase_if(list, [changed](Vertex w) { return changed[w] != 0; });
    ends[slot] = store_.extend(list, counts[slot]);
  }
  ends[kAbsent] = arrivals;  // over what has been read
  for (const Vertex w : std::span(arrivals, count)) *ends[std::exchange(changed[w], 0) - 1]++ = w;
}

}  // namespace dynlab::detail::tuned

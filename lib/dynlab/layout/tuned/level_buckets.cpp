#include <dynlab/layout/tuned/level_buckets.hpp>

#include <algorithm>
#include <array>

namespace dynlab::detail::tuned {

template <bool kBackwards>
[[gnu::always_inline]] inline void LevelBuckets::for_each_change(Vertex v, auto visit) const {
  const auto go_through = [&]<std::size_t kStep>(std::span<const std::uint32_t> words) {
    for (std::size_t i = 0; i < words.size(); i += kStep) {
      const std::uint32_t* const change = &words[kBackwards ? words.size() - kStep - i : i];
      const std::uint32_t slots = change[kStep - 1];
      visit(Change{kStep == 2 ? change[0] : slots >> 2 * kSlotBits, slots >> kSlotBits & kAbsent,
                   slots & kAbsent});
    }
  };
  const auto [older, latest] = logs_.read(v);
  for (const bool is_latest : {kBackwards, !kBackwards}) {
    const std::span words(is_latest ? latest.data() : older.data(), is_latest ? latest.size() : older.size());
    logs_.wide() ? go_through.template operator()<2>(words) : go_through.template operator()<1>(words);
  }
}

void LevelBuckets::settle() {
  logs_.for_each_pending([&](Vertex v) { work_off(v); });
}

void LevelBuckets::drain(Vertex v) {
  if (!logs_.drain(v, store_.arena())) work_off(v);
}

void LevelBuckets::extend(Buckets& buckets, Slot slots) const {
  static constexpr List kNoList;  // is copied whole, where `{}` would set one field at a time
  if (slots > buckets.capacity()) buckets.reserve(store_.arena(), slots);
  for (Slot slot = buckets.size; slot < slots; ++slot) buckets.data[slot] = kNoList;
  buckets.size = slots;
}

void LevelBuckets::work_off(Vertex v) const {
  // How many elements a pass gets through in the time of one search, and the searches that its set-up takes.
  constexpr std::size_t kElementsPerSearch = 16;
  constexpr std::size_t kFewChanges = 10;
  logs_.prefetch_words(v);
  const std::size_t changes = logs_.changes(v);
  if (changes > kFewChanges + logs_.live(v) / kElementsPerSearch) {
    work_off_in_one_pass(v, changes);
  } else {
    work_off_by_search(v);
  }
  logs_.clear(v, store_.arena());
}

void LevelBuckets::work_off_by_search(Vertex v) const {
  Buckets& buckets = buckets_[v];
  for_each_change<false>(v, [&](Change change) {
    if (change.from != kAbsent &&
        !(change.from < buckets.size && store_.erase(buckets.data[change.from], change.w)))
      store_.erase(buckets.data[slot_of(kBelow)], change.w);
    if (change.to != kAbsent) store_.add(list(buckets, change.to), change.w);
  });
}

// A neighbor's last change says where it belongs. No loop has a branch that depends on the neighbor.
void LevelBuckets::work_off_in_one_pass(Vertex v, std::size_t changes) const {
  Buckets& buckets = buckets_[v];
  for (const List& list : buckets.items()) list.prefetch_items();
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
  if (const Slot needed = std::bit_width(slots & ~(1U << kAbsent)); needed > buckets.size)
    extend(buckets, needed);

  std::array<Vertex*, kAbsent + 1> ends;
  for (Slot slot = 0; slot < buckets.size; ++slot) {
    List& list = buckets.data[slot];
    store_.erase_if(list, [changed](Vertex w) { return changed[w] != 0; });
    ends[slot] = store_.extend(list, counts[slot]);
  }
  ends[kAbsent] = arrivals;  // over what has been read
  for (const Vertex w : std::span(arrivals, count)) *ends[std::exchange(changed[w], 0) - 1]++ = w;
}

}  // namespace dynlab::detail::tuned

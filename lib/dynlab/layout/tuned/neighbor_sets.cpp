#include <dynlab/layout/tuned/neighbor_sets.hpp>

namespace dynlab::detail::tuned {

// Lends the buckets to `edit` as a Block, which knows how to grow and shrink.
template <class Edit>
void LevelBags::edit_lists(Buckets& buckets, Edit edit) {
  Block<LazyList> lists{buckets.lists, count_bits(buckets.levels)};
  lists.size_class = buckets.size_class;
  edit(lists);
  buckets.lists = lists.data;
  buckets.size_class = lists.size_class;
}

void LevelBags::add_level(Buckets& buckets, int level) {
  const std::uint32_t position = count_bits(buckets.levels & (Buckets::bit(level) - 1));
  edit_lists(buckets, [&](Block<LazyList>& lists) {
    lists.push(store_.arena(), {});
    std::copy_backward(lists.data + position, lists.data + lists.size - 1, lists.data + lists.size);
    lists.data[position] = {};
  });
  buckets.levels |= Buckets::bit(level);
}

void LevelBags::clear(Vertex v, int level) {
  Buckets& buckets = buckets_[v];
  if (!buckets.has(level)) return;
  LazyList* const list = &buckets.list(level);
  store_.clear(*list);
  edit_lists(buckets, [&](Block<LazyList>& lists) {
    std::copy(list + 1, lists.data + lists.size--, list);
    if (lists.sparse()) lists.shrink(store_.arena());
  });
  buckets.levels &= ~Buckets::bit(level);
}

void LevelBags::settle() {
  for (const Buckets& buckets : buckets_) store_.settle_all({buckets.lists, count_bits(buckets.levels)});
}

}  // namespace dynlab::detail::tuned

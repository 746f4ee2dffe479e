#include <dynlab/layout/tuned/neighbor_sets.hpp>

namespace dynlab::detail::tuned {

// Lends the shelf's lists to `edit` as a Block, which knows how to grow and shrink.
template <class Edit>
void LevelBags::edit_lists(Shelf& shelf, Edit edit) {
  Block<LazyList> lists{shelf.lists, count_bits(shelf.levels)};
  lists.size_class = shelf.size_class;
  edit(lists);
  shelf.lists = lists.data;
  shelf.size_class = lists.size_class;
}

void LevelBags::add_level(Shelf& shelf, int level) {
  const std::uint32_t position = count_bits(shelf.levels & (Shelf::bit(level) - 1));
  edit_lists(shelf, [&](Block<LazyList>& lists) {
    lists.push(store_.arena(), {});
    std::copy_backward(lists.data + position, lists.data + lists.size - 1, lists.data + lists.size);
    lists.data[position] = {};
  });
  shelf.levels |= Shelf::bit(level);
}

void LevelBags::clear(Vertex v, int level) {
  Shelf& shelf = shelves_[v];
  if (!shelf.has(level)) return;
  LazyList* const list = &shelf.list(level);
  store_.clear(*list);
  edit_lists(shelf, [&](Block<LazyList>& lists) {
    std::copy(list + 1, lists.data + lists.size--, list);
    if (lists.sparse()) lists.shrink(store_.arena());
  });
  shelf.levels &= ~Shelf::bit(level);
}

void LevelBags::settle() {
  for (const Shelf& shelf : shelves_) store_.settle_all({shelf.lists, count_bits(shelf.levels)});
}

}  // namespace dynlab::detail::tuned

// What a layout must offer. Each container holds one collection per vertex and is addressed as
// `container.add(v, w)`, so a layout is free to pool the memory of all vertices. A container may also
// have `name_parts`, which tells the simulator its headers from its elements (see dynlab/detail/parts.hpp),
// and `settle`, if it puts work off.
#pragma once

#include <concepts>
#include <cstddef>

#include <dynlab/layout/prefetch.hpp>
#include <dynlab/random.hpp>
#include <dynlab/types.hpp>

namespace dynlab {
namespace detail {

/// Where the hierarchies file the neighbors below a vertex, beside those of the levels from -1.
inline constexpr int kBelow = -2;

/// A set of neighbors per vertex. `add` needs an absent neighbor; `erase` needs a present one.
/// Iterating over `sets[v]` costs O(size), and changes to other vertices' sets do not disturb it.
template <class C>
concept NeighborSets = std::constructible_from<C, Vertex> && requires(C sets, Vertex v) {
  sets.add(v, v);
  sets.erase(v, v);
  { sets.size(v) } -> std::convertible_to<std::size_t>;
  { *sets[v].begin() } -> std::convertible_to<Vertex>;
};

/// `try_erase` says whether the neighbor was present.
template <class C>
concept SampledSets = NeighborSets<C> && requires(C bags, Vertex v, Random random, bool (*test)(Vertex)) {
  { bags.sample(v, random) } -> std::same_as<Vertex>;
  { bags.try_erase(v, v) } -> std::same_as<bool>;
  bags.erase_if(v, test);
  bags.clear(v);
};

/// A set of neighbors per vertex and level, for levels from -1.
template <class C>
concept LevelSets = requires(C sets, Vertex v, int level) {
  sets.add(v, level, v);
  sets.erase(v, level, v);
  sets.clear(v, level);
  { sets.size(v, level) } -> std::convertible_to<std::size_t>;
  { *sets.at(v, level).begin() } -> std::convertible_to<Vertex>;
};

/// Per vertex, how many neighbors block each color.
template <class C>
concept ColorCounter = requires(C counts, Vertex v, Color c) {
  counts.block(v, c);
  counts.unblock(v, c);
  { counts.blocked(v, c) } -> std::same_as<bool>;
};

/// Adds a vertex's palette, the set of its unblocked colors, kept from `open` until `close`.
/// `walk_palette` goes round it once from a random place, until the visitor returns false.
template <class C>
concept PaletteKeeper = ColorCounter<C> && requires(C book, Vertex v, Random random, bool (*visit)(Color)) {
  book.open(v);
  book.close(v);
  { book.sample_palette(v, random) } -> std::same_as<Color>;
  book.walk_palette(v, random, visit);
};

/// Erases the edge at the one end that has it. A layout may put off finding out which, so `size` is not to be
/// asked of either before it has been read.
template <SampledSets Bags>
void erase_either(Bags& bags, Vertex u, Vertex v) {
  if (!bags.try_erase(u, v)) bags.erase(v, u);
}

}  // namespace detail

/// Makes a layout's containers do all the work that they have put off, such as clearing away tombstones.
template <class... Container>
void settle_all(Container&... containers) {
  const auto settle = [](auto& container) {
    if constexpr (requires { container.settle(); }) container.settle();
  };
  (settle(containers), ...);
}

/// `Lists` keep the same order in every layout (append; erase by moving the last into the gap), so an
/// algorithm that uses nothing else makes the same choices in all of them. `Bags` promise no order.
template <class L>
concept DataLayout = detail::NeighborSets<typename L::Lists> && detail::SampledSets<typename L::Bags> &&
    detail::LevelSets<typename L::LevelBags> && detail::ColorCounter<typename L::ColorCounts> &&
    detail::PaletteKeeper<typename L::ColorBook> && requires {
  typename L::template Array<Vertex>;
  typename L::RankedEdges;
  typename L::EliminatorIndex;
  { L::kPrefetches } -> std::convertible_to<bool>;
};

}  // namespace dynlab

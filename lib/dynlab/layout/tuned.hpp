#pragma once

#include <ranges>
#include <span>
#include <string_view>

#include <dynlab/layout/layout.hpp>
#include <dynlab/layout/tuned/color_book.hpp>
#include <dynlab/layout/tuned/eliminator_index.hpp>
#include <dynlab/layout/tuned/level_buckets.hpp>
#include <dynlab/layout/tuned/neighbor_sets.hpp>
#include <dynlab/layout/tuned/ranked_edges.hpp>

namespace dynlab {

/// Flat arrays in arenas on huge pages, in O(n + m) memory.
struct Tuned {
  static constexpr std::string_view kName = "tuned";
  static constexpr bool kPrefetches = true;

  template <class T>
  using Array = detail::tuned::Array<T>;
  using Lists = detail::tuned::Lists;
  using Bags = detail::tuned::Lists;
  using LevelBags = detail::tuned::LevelBags;
  using LevelBuckets = detail::tuned::LevelBuckets;
  using ColorCounts = detail::tuned::ColorBook;
  using ColorBook = detail::tuned::ColorBook;
  using RankedEdges = detail::tuned::RankedEdges;
  using EliminatorIndex = detail::tuned::EliminatorIndex;

  template <class Range, class Hint>
  static decltype(auto) ahead(Range&& vertices, [[maybe_unused]] Hint hint) {
    if constexpr (std::ranges::borrowed_range<Range> && std::ranges::contiguous_range<Range>) {
      return detail::Prefetched<Hint>(vertices, hint);
    } else {
      return Range(std::forward<Range>(vertices));
    }
  }
};

}  // namespace dynlab

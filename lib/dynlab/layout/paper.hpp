#pragma once

#include <string_view>
#include <vector>

#include <dynlab/layout/bags.hpp>
#include <dynlab/layout/layout.hpp>
#include <dynlab/layout/paper/color_book.hpp>
#include <dynlab/layout/paper/lists.hpp>
#include <dynlab/layout/paper/ranked_edges.hpp>

namespace dynlab {

/// The containers that Henzinger and Noe name, on the default allocator. Needs sparsehash.
struct Paper {
  static constexpr std::string_view kName = "paper";
  static constexpr bool kPrefetches = false;

  template <class T>
  using Array = std::vector<T>;
  using Lists = detail::paper::Lists;
  using Bags = BagsOf<detail::paper::Bag>;
  using LevelBags = LevelBagsOf<detail::paper::Bag>;
  using ColorCounts = detail::paper::ColorCounts;
  using ColorBook = detail::paper::ColorBook;
  using RankedEdges = detail::paper::RankedEdges;
  using EliminatorIndex = detail::paper::EliminatorIndex;

  template <class Range, class Hint>
  static Range ahead(Range&& vertices, Hint) {
    return std::forward<Range>(vertices);
  }
};

}  // namespace dynlab

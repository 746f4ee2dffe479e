// The checks that come before any allocation whose size a file decides.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <vector>

#include "experiments/core/memory.hpp"
#include "experiments/core/sequence.hpp"
#include "experiments/input/cells.hpp"
#include "experiments/input/huge_pages.hpp"
#include "experiments/input/lines.hpp"

namespace dynlab::detail {

/// The vertex count of a header, if this machine could run a graph of that size.
inline Vertex declared_vertices(std::uint64_t count, const Lines& lines) {
  constexpr double kBytesPerVertex = 32;  // about the least that an algorithm keeps
  if (count > kMaxVertices) {
    lines.fail(fmt::format("the header declares {} vertices, and the limit is {}", count, kMaxVertices));
  }
  require_memory(kBytesPerVertex * count,
                 lines.locate(lines.number(), fmt::format("a graph of {} vertices", count)));
  return static_cast<Vertex>(count);
}

/// The vertex that `id` stands for among `count` vertices numbered from `first`.
inline Vertex declared_id(std::string_view id, Vertex first, Vertex count, const Lines& lines) {
  const auto number = to_whole(id);
  if (!number) lines.fail(fmt::format("expected a vertex number, found {}", quote(id)));
  if (*number < first || *number - first >= count) {
    lines.fail(fmt::format("vertex {} is outside the declared range {}..{}", *number, first,
                           std::int64_t{count} + first - 1));
  }
  return static_cast<Vertex>(*number - first);
}

template <class Item>
void reserve_checked(std::vector<Item>& items, std::uint64_t count, const Lines& lines) {
  count = std::min(count, kMaxUpdates);
  require_memory(1.0 * count * sizeof(Item), lines.locate(lines.number(), "reading further"));
  std::vector<Item> larger;
  larger.reserve(count);
  prefer_huge_pages(larger.data(), count * sizeof(Item));
  larger.assign(items.begin(), items.end());
  items = std::move(larger);
}

template <class Item>
[[gnu::noinline]] void grow_checked(std::vector<Item>& items, const Lines& lines) {
  if (items.size() >= kMaxUpdates) lines.fail(fmt::format("more than {} updates", kMaxUpdates));
  reserve_checked(items, std::max<std::size_t>(2 * items.size(), 256), lines);
}

/// `push_back` that refuses to outgrow the memory, which a small compressed file could make it do.
template <class Item>
[[gnu::always_inline]] inline void append(std::vector<Item>& items, const Item& item, const Lines& lines) {
  if (items.size() == items.capacity()) grow_checked(items, lines);
  items.push_back(item);
}

}  // namespace dynlab::detail

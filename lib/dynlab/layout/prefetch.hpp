// Prefetching in stages. An update's misses depend on each other (a vertex's header, then its list), so
// each stage reads what the one before it fetched and asks for the next link of the chain.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include <dynlab/types.hpp>

namespace dynlab {

enum class Stage { first, second, third };

namespace detail {

[[gnu::always_inline]] inline void prefetch_line(const void* address) {
  __builtin_prefetch(address);
  asm volatile("");  // g++ 12 deletes calls to functions whose only effect is a prefetch
}

/// The address need not be that of an object.
[[gnu::always_inline]] inline void prefetch_offset(const void* start, std::size_t bytes) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  prefetch_line(reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(start) + bytes));
}

/// Asks for v's part of a layout's container, or for its entry in an array. A container need not take the
/// hint.
template <class Container>
[[gnu::always_inline]] inline void prefetch_part(const Container& container, Stage stage, Vertex v,
                                                 auto... details) {
  if constexpr (requires { container.prefetch(stage, v, details...); }) {
    container.prefetch(stage, v, details...);
  } else if constexpr (requires { &container[v]; }) {
    if (stage == Stage::first) prefetch_line(&container[v]);
  }
}

/// The same for both ends of an update, in each container.
template <class... Container>
[[gnu::always_inline]] inline void prefetch_ends(Stage stage, Update update, const Container&... containers) {
  ((prefetch_part(containers, stage, update.u()), prefetch_part(containers, stage, update.v())), ...);
}

/// Iterates over vertices, calling `hint(stage, vertex)` for those that are a few steps ahead.
template <class Hint>
class Prefetched {
 public:
  Prefetched(std::span<const Vertex> items, Hint hint) : items_(items), hint_(hint) {
    for (std::size_t i = 0; i < std::min(kFirst, items.size()); ++i) hint(Stage::first, items[i]);
    for (std::size_t i = 0; i < std::min(kSecond, items.size()); ++i) hint(Stage::second, items[i]);
    for (std::size_t i = 0; i < std::min(kThird, items.size()); ++i) hint(Stage::third, items[i]);
  }

  struct Iterator {
    const Prefetched& range;
    std::size_t index;

    Vertex operator*() const { return range.items_[index]; }
    bool operator!=(std::size_t end) const { return index != end; }
    [[gnu::always_inline]] void operator++() {
      range.ask(Stage::first, index + kFirst);
      range.ask(Stage::second, index + kSecond);
      range.ask(Stage::third, index + kThird);
      ++index;
    }
  };
  Iterator begin() const { return {*this, 0}; }
  std::size_t end() const { return items_.size(); }

 private:
  static constexpr std::size_t kFirst = 16, kSecond = 8, kThird = 4;

  [[gnu::always_inline]] void ask(Stage stage, std::size_t index) const {
    if (index < items_.size()) hint_(stage, items_[index]);
  }

  std::span<const Vertex> items_;
  Hint hint_;
};

/// The hint for a loop that touches each vertex's part of these containers or arrays.
template <class... Container>
auto touching(const Container&... containers) {
  return [&containers...](Stage stage, Vertex v) { (prefetch_part(containers, stage, v), ...); };
}

}  // namespace detail
}  // namespace dynlab

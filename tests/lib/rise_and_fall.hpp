// Random changes to a collection that grows and shrinks.
#pragma once

#include <utility>
#include <vector>

#include <dynlab/random.hpp>

namespace dynlab::test {

/// Whether to add, on the way up to a size and back down, twice.
inline bool adds(Random& random, int step, int steps) {
  return random.unit() < (4 * step / steps % 2 == 0 ? 0.8 : 0.15);
}

template <class T>
T take_any(std::vector<T>& items, Random& random) {
  std::swap(items[random.below(items.size())], items.back());
  const T item = items.back();
  items.pop_back();
  return item;
}

}  // namespace dynlab::test

// Henzinger and Noe's comparison of containers, with our list beside theirs: a million random keys go
// into, or out of, a container that is otherwise empty or holds ten million more.
//
// The article does not say how it deletes from a vector. Its figure, 100 times as fast as a hash set, leaves
// no room for a search, so `delete/vector` takes from the back. The other containers find each key, in
// random order, and `delete_by_value/vector` shows what that costs a vector.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <numeric>
#include <optional>
#include <random>
#include <set>
#include <string>
#include <vector>

#include <dynlab/layout/paper/bag.hpp>
#include <dynlab/layout/tuned/neighbor_sets.hpp>

#include "instrumentation/system/heap.hpp"

namespace dynlab::detail {
namespace {

using Key = std::uint32_t;

constexpr Key kElements = 1'000'000;
constexpr Key kPrefill = 10'000'000;

struct TunedList;

// The list's keys are vertices, for each of which it keeps a header, so they come from a smaller range.
template <class Container>
constexpr int kKeyBits = std::is_same_v<Container, TunedList> ? 24 : 31;

// Keys are distinct, because each step is a bijection.
template <class Container>
std::vector<Key> make_keys(Key first, Key count) {
  constexpr Key kMask = (Key{1} << kKeyBits<Container>)-1;
  static_assert(kElements + kPrefill <= kMask);
  std::vector<Key> keys(count);
  for (Key& key : keys) {
    key = first++;
    for (const Key factor : {0x7FEB352DU, 0x846CA68BU, 0x2C1B3C6DU}) {
      key = (key * factor) & kMask;
      key ^= key >> (kKeyBits<Container> / 2);
    }
  }
  return keys;
}

template <class Container>
const std::vector<Key>& keys() {
  static const std::vector<Key> keys = make_keys<Container>(0, kElements);
  return keys;
}

template <class Container>
std::vector<Key> shuffled_keys() {
  std::vector<Key> order = keys<Container>();
  std::shuffle(order.begin(), order.end(), std::mt19937_64());
  return order;
}

struct Vector {
  void add(Key key) { items.push_back(key); }
  void erase(Key) {
    items.pop_back();
    benchmark::ClobberMemory();  // or else the whole loop becomes one subtraction
  }
  const auto& all() const { return items; }
  std::vector<Key> items;
};

struct DenseHashSet {
  void add(Key key) { items.add(key); }
  void erase(Key key) { items.erase(key); }
  const auto& all() const { return items; }
  paper::Bag items;
};

struct StdSet {
  void add(Key key) { items.insert(key); }
  void erase(Key key) { items.erase(key); }
  const auto& all() const { return items; }
  std::set<Key> items;
};

// The list puts work off until it is read. Each timed round ends with a read, and so pays for it.
struct TunedList {
  void add(Key key) { lists.add(0, key); }
  void erase(Key key) { lists.erase(0, key); }
  auto all() const { return lists[0]; }
  tuned::Lists lists{Vertex{1} << kKeyBits<TunedList>};
};

template <class Container>
void fill(Container& container, const std::vector<Key>& keys) {
  for (const Key key : keys) container.add(key);
}

// Inserting ten million keys one by one would take most of a minute. This allocates the nodes in the same
// order, which decides where they lie. It links the first ones at once, which makes the top of the tree, and
// the others one range of keys at a time, in their random order, so that the subtree at hand stays in cache.
template <>
void fill(StdSet& tree, const std::vector<Key>& keys) {
  constexpr int kRangeBits = 12;
  std::vector<std::vector<std::set<Key>::node_type>> ranges(1 << kRangeBits);
  for (auto& range : ranges) range.reserve(keys.size() / ranges.size() * 4 / 3);
  std::set<Key> maker;
  for (const Key key : keys) {
    if (tree.items.size() < keys.size() / 100) {
      tree.add(key);
    } else {
      ranges[key >> (kKeyBits<StdSet> - kRangeBits)].push_back(maker.extract(maker.insert(key).first));
    }
  }
  for (auto& range : ranges) {
    for (auto& node : range) tree.items.insert(std::move(node));
  }
}

// Unlike the other containers, a tree keeps no room for keys that it has lost, so one serves every round.
StdSet& prefilled_tree(bool with_keys) {
  static StdSet& tree = *new StdSet;  // freeing it would take seconds
  if (tree.items.empty()) fill(tree, make_keys<StdSet>(kElements, kPrefill));
  if (tree.items.size() > kPrefill && !with_keys) {
    std::vector<Key> sorted = keys<StdSet>();
    std::sort(sorted.begin(), sorted.end());
    for (const Key key : sorted) tree.erase(key);
  }
  if (tree.items.size() == kPrefill && with_keys) fill(tree, keys<StdSet>());
  return tree;
}

template <class Container>
Container& set_up(std::optional<Container>& own, bool prefilled, bool with_keys) {
  if constexpr (std::is_same_v<Container, StdSet>) {
    if (prefilled) return prefilled_tree(with_keys);
  }
  own.emplace();
  if (prefilled) fill(*own, make_keys<Container>(kElements, kPrefill));
  if (with_keys) fill(*own, keys<Container>());
  own->all();  // settles what a lazy container has put off
  return *own;
}

template <class Container>
int rounds(bool prefilled) {
  return prefilled || std::is_same_v<Container, StdSet> || std::is_same_v<Container, TunedList> ? 1 : 3;
}

template <class Container, class Step>
void time_rounds(benchmark::State& state, bool prefilled, bool deleting, Step step) {
  const std::vector<Key> order = deleting ? shuffled_keys<Container>() : keys<Container>();
  const std::size_t expected = (prefilled ? kPrefill : 0) + (deleting ? 0 : kElements);
  std::optional<Container> own;
  while (state.KeepRunningBatch(rounds<Container>(prefilled))) {
    for (int round = 0; round < rounds<Container>(prefilled); ++round) {
      state.PauseTiming();
      Container& container = set_up(own, prefilled, deleting);
      start_afresh();  // every round faults in its own pages
      benchmark::DoNotOptimize(&container);
      state.ResumeTiming();
      for (const Key key : order) step(container, key);
      benchmark::ClobberMemory();
      if (container.all().size() != expected) return state.SkipWithError("the container has the wrong size");
    }
  }
  state.SetItemsProcessed(state.iterations() * kElements);
}

template <class Container>
void time_insert(benchmark::State& state, bool prefilled) {
  time_rounds<Container>(state, prefilled, false, [](Container& container, Key key) { container.add(key); });
}

template <class Container>
void time_delete(benchmark::State& state, bool prefilled) {
  time_rounds<Container>(state, prefilled, true, [](Container& container, Key key) { container.erase(key); });
  if constexpr (std::is_same_v<Container, Vector>) state.SetLabel("from the back, with no search");
}

template <class Container>
void time_scan(benchmark::State& state) {
  const int scans = std::is_same_v<Container, StdSet> ? 2 : 30;
  std::optional<Container> own;
  Container& container = set_up(own, false, true);
  const Key expected = std::accumulate(keys<Container>().begin(), keys<Container>().end(), Key{0});
  benchmark::DoNotOptimize(&container);
  while (state.KeepRunningBatch(scans)) {
    for (int scan = 0; scan < scans; ++scan) {
      benchmark::ClobberMemory();
      Key sum = 0;
      for (const Key key : container.all()) sum += key;
      if (sum != expected) return state.SkipWithError("the scan gave the wrong sum");
    }
  }
  state.SetItemsProcessed(state.iterations() * kElements);
}

// Deleting all of them would take minutes, so this takes a few from the full vector.
void time_delete_by_value(benchmark::State& state) {
  constexpr int kDeletions = 1000;
  const std::vector<Key> order = shuffled_keys<Vector>();
  while (state.KeepRunningBatch(1)) {
    state.PauseTiming();
    std::vector<Key> items = keys<Vector>();
    state.ResumeTiming();
    for (int i = 0; i < kDeletions; ++i) {
      *std::find(items.begin(), items.end(), order[i]) = items.back();
      items.pop_back();
    }
    benchmark::DoNotOptimize(items.data());
  }
  state.SetItemsProcessed(state.iterations() * kDeletions);
}

template <class... Arguments>
void add(const std::string& name, Arguments... arguments) {
  benchmark::RegisterBenchmark(name.c_str(), arguments...)->Unit(benchmark::kMillisecond);
}

template <class Container>
void add_container(const std::string& name) {
  add("insert/" + name, time_insert<Container>, false);
  add("scan/" + name, time_scan<Container>);
  add("delete/" + name, time_delete<Container>, false);
  add("insert_prefilled/" + name, time_insert<Container>, true);
  add("delete_prefilled/" + name, time_delete<Container>, true);
}

[[maybe_unused]] const bool containers_registered = [] {
  add_container<Vector>("vector");
  add("delete_by_value/vector", time_delete_by_value);
  add_container<DenseHashSet>("dense_hash_set");
  add_container<TunedList>("tuned_list");
  add_container<StdSet>("std_set");
  return true;
}();

}  // namespace
}  // namespace dynlab::detail

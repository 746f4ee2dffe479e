#include <dynlab/layout/tuned/eliminator_index.hpp>

#include <algorithm>
#include <bit>

namespace dynlab::detail::tuned {

void EliminatorIndex::prefetch_erasure(Stage stage, Vertex u, Vertex v) const {
  shorter_first(u, v);
  const Edges& edges = vertices_[u];
  if (stage == Stage::second) return store_.prefetch(edges.neighbors, v);
  prefetch_place(edges, store_.guess(edges.neighbors, v));
}

void EliminatorIndex::prefetch(Stage, Vertex v) const {
  const Edges& edges = vertices_[v];
  if (edges.neighbors.size > kScannedSize) return;
  prefetch_bytes(edges.entries(), edges.neighbors.size * sizeof(Entry));
  edges.neighbors.prefetch_items();
}

// Moves the edges to a block of at least so many places, and closes the holes.
void EliminatorIndex::refit(Edges& edges, std::size_t places) {
  constexpr std::size_t kPlaceBytes = sizeof(Vertex) + sizeof(Entry);
  constexpr std::size_t kFewestPlaces = 4;
  drop_bounds(edges);
  store_.drop_index(edges.neighbors);
  const Edges old = edges;
  edges.neighbors.size_class = size_class_for(std::max(places, kFewestPlaces) * kPlaceBytes);
  edges.neighbors.data = static_cast<Vertex*>(store_.arena().allocate(edges.neighbors.size_class));
  edges.places = kBlockBytes[edges.neighbors.size_class] / kPlaceBytes;
  edges.neighbors.size = edges.next_place = old.degree;
  if (old.degree == old.neighbors.size) {
    std::copy_n(old.neighbors.data, old.degree, edges.neighbors.data);
    std::copy_n(old.entries(), old.degree, edges.entries());
  } else {
    for (std::uint32_t from = 0, to = 0; to < old.degree; ++from) {
      const Entry entry = old.entries()[from];
      if (entry.key == kHole) continue;
      edges.entries()[to] = entry;
      edges.neighbors.data[to] = old.neighbors.data[from];
      vertices_[old.neighbors.data[from]].entries()[entry.twin].twin = to++;
    }
  }
  if (old.places != 0) store_.arena().release(old.neighbors.data, old.neighbors.size_class);
}

// In three passes, so that the misses on the headers and on the entries overlap.
void EliminatorIndex::copy_keys_to_twins(const Edges& edges, std::span<const std::uint32_t> positions) {
  const Vertex* const neighbors = edges.neighbors.data;
  const Entry* const entries = edges.entries();
  const auto twin_of = [&](std::uint32_t i) { return vertices_[neighbors[i]].entries() + entries[i].twin; };
  for (const std::uint32_t i : positions) prefetch_line(&vertices_[neighbors[i]]);
  for (const std::uint32_t i : positions) prefetch_line(twin_of(i));
  for (const std::uint32_t i : positions) {
    const Entry entry = entries[i];
    twin_of(i)->key = entry.key;
    raise_bounds(vertices_[neighbors[i]], entry.twin, entry.key);
    raise_bounds(edges, i, entry.key);
  }
}

// Notes the positions in [first, last) whose key is at least `from`, and returns the largest key there.
Draw EliminatorIndex::collect(const Edges& edges, std::size_t first, std::size_t last, Draw from) {
  const Entry* const entries = edges.entries();
  std::uint32_t* const positions = positions_.data();
  std::size_t found = found_;
  std::int32_t largest = 0;
  last = std::min<std::size_t>(last, edges.neighbors.size);
  for (std::size_t i = first; i < last; ++i) {
    const std::int64_t key = static_cast<std::int32_t>(entries[i].key);  // -1 in a hole
    positions[found] = i;
    found += key >= from ? 1 : 0;
    largest = std::max(largest, static_cast<std::int32_t>(key));
  }
  found_ = found;
  return largest;
}

Draw EliminatorIndex::descend(const Edges& edges, std::size_t node, Draw from) {
  std::vector<Draw>& tree = bounds_[edges.bounds];
  if (tree[node] < from) return tree[node];
  if (const std::size_t leaves = tree.size() / 2; node >= leaves) {
    return tree[node] = collect(edges, (node - leaves) * kLeafSize, (node - leaves + 1) * kLeafSize, from);
  }
  const Draw left = descend(edges, 2 * node, from);
  return tree[node] = std::max(left, descend(edges, 2 * node + 1, from));
}

std::span<std::uint32_t> EliminatorIndex::positions_from(Edges& edges, Draw from) {
  const std::size_t size = edges.neighbors.size;
  if (positions_.size() < size) positions_.resize(edges.places);
  found_ = 0;
  if (edges.bounds == 0 && size > kScannedSize) {
    if (unused_bounds_.empty()) {
      unused_bounds_.push_back(bounds_.size());
      bounds_.emplace_back();
    }
    edges.bounds = unused_bounds_.back();
    unused_bounds_.pop_back();
    bounds_[edges.bounds].assign(2 * std::bit_ceil(edges.places / kLeafSize + 1), ~Draw{0});
  }
  if (edges.bounds == 0) {
    collect(edges, 0, size, from);
  } else {
    descend(edges, 1, from);
  }
  return {positions_.data(), found_};
}

void EliminatorIndex::drop_bounds(Edges& edges) {
  if (edges.bounds == 0) return;
  std::vector<Draw>().swap(bounds_[edges.bounds]);
  unused_bounds_.push_back(std::exchange(edges.bounds, 0));
}

}  // namespace dynlab::detail::tuned

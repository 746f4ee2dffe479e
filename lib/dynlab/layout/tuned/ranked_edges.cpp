#include <dynlab/layout/tuned/ranked_edges.hpp>

#include <cstring>

namespace dynlab::detail::tuned {

inline void RankedEdges::empty_buffer(Edges& edges) {
  Block<Rank>& stored = edges.stored;
  if (stored.size + kBuffered > stored.capacity()) {
    outbox_.deliver();
    stored.reserve(arena_, stored.size + 3 * kBuffered);
  }
  stored.size += outbox_.post(edges.latest, stored.data + stored.size);
}

// Each tombstone makes two entries dead. They go at four fifths, or at a half if the block would grow.
void RankedEdges::drain(Vertex v) {
  constexpr std::size_t kMostTombstones = 1 << 23;
  empty_buffer(edges_[v]);
  const Block<Rank>& stored = edges_[v].stored;
  const std::size_t tombstones = stored.extra;
  const bool full = stored.size + kBuffered > stored.capacity();
  if ((full ? 8 : 5) * tombstones > 2 * std::size_t{stored.size} || tombstones > kMostTombstones) {
    stored.prefetch_items();
    drop_deleted(v);
  }
}

// Backwards, a tombstone comes just before the copy of the edge that it cancels.
void RankedEdges::drop_deleted(Vertex v) {
  empty_buffer(edges_[v]);
  outbox_.deliver();
  Block<Rank>& edges = edges_[v].stored;
  Rank* const first = edges.data;
  Rank* const end = first + edges.size;
  Rank* kept = end;
  std::uint8_t* const deleted = deleted_.data();
  for (Rank* entry = end; entry != first;) {
    const Rank rank = *--entry;
    const auto is_tombstone = static_cast<std::uint8_t>(rank >> 63);
    std::uint8_t& pending = deleted[other_end(rank, v)];
    kept[-1] = rank;
    kept -= 1 - (is_tombstone | pending);
    pending = is_tombstone;
  }
  edges.size = end - kept;
  edges.extra = 0;
  std::memmove(first, kept, edges.size * sizeof(Rank));
  if (edges.sparse()) edges.shrink(arena_);
}

void RankedEdges::settle() {
  for (Vertex v = 0; v < edges_.size(); ++v) {
    if (v + 1 < edges_.size() && edges_[v + 1].stored.extra != 0) edges_[v + 1].stored.prefetch_items();
    if (edges_[v].stored.extra != 0) {
      drop_deleted(v);
    } else if (edges_[v].stored.size != 0 && edges_[v].latest.size != 0) {
      empty_buffer(edges_[v]);
    }
  }
  outbox_.deliver();
}

}  // namespace dynlab::detail::tuned

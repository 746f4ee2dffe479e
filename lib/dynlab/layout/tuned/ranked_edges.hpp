// RandR2Match's neighborhoods: one unsorted array per vertex, to which deletions append a tombstone.
// An access clears the tombstones and finds its edge in linear passes, with no sort.
#pragma once

#include <cstdint>
#include <span>

#include <dynlab/detail/rank.hpp>
#include <dynlab/layout/prefetch.hpp>
#include <dynlab/layout/tuned/arena.hpp>
#include <dynlab/layout/tuned/write_buffer.hpp>

namespace dynlab::detail::tuned {

class RankedEdges {
 public:
  explicit RankedEdges(Vertex vertices) : edges_(vertices), deleted_(vertices), arena_(vertices) {}

  void add(Vertex v, Rank rank) {
    if (edges_[v].latest.push(rank)) [[unlikely]] {
      drain(v);
    }
  }

  void erase(Vertex v, Vertex w) {
    ++edges_[v].stored.extra;
    add(v, kTombstone | make_rank(0, v, w));
  }

  std::size_t stored(Vertex v) const { return edges_[v].stored.size + edges_[v].latest.size; }

  /// The lowest rank strictly between the two bounds that `accept` takes, or `below` if there is none.
  template <class Accept>
  Rank lowest(Vertex v, Rank above, Rank below, Work& work, Accept accept) {
    if (below <= above) return below;
    edges_[v].stored.prefetch_items();
    outbox_.deliver();
    if (edges_[v].stored.extra != 0) drop_deleted(v);
    work.neighbors_scanned += stored(v);
    const auto scan = [&](std::span<const Rank> ranks) {
      for (const Rank rank : ranks) {
        if (accept(rank)) [[unlikely]] {
          if (above < rank && rank < below) below = rank;
        }
      }
    };
    scan(edges_[v].latest.items());
    scan(edges_[v].stored.items());
    return below;
  }

  void settle();

  [[gnu::always_inline]] void prefetch(Stage stage, Vertex v) const {
    if (stage == Stage::first) prefetch_line(&edges_[v]);
  }

  void name_parts(const auto& parts) const {
    parts.add(edges_, {"headers", ""});
    parts.add(deleted_, {"scratch"});
    parts.add(outbox_, {"outbox"});
  }

 private:
  static constexpr Rank kTombstone = Rank{1} << 63;
  static constexpr std::uint32_t kBuffered = 5;

  struct alignas(kLineBytes) Edges {
    Block<Rank> stored;  // `extra` counts the tombstones, with those in the buffer
    WriteBuffer<Rank, kBuffered> latest;
  };

  void empty_buffer(Edges& edges);
  void drain(Vertex v);
  void drop_deleted(Vertex v);

  Array<Edges> edges_;
  Array<std::uint8_t> deleted_;  // all zero between calls
  Arena arena_;
  Outbox<decltype(Edges::latest)> outbox_;
};

}  // namespace dynlab::detail::tuned

// A vertex's neighbors by level, at one cache line per change. Whatever level it concerns, a change goes to
// the vertex's update log, and the lists of the levels are brought up to date when one of them is read: in a
// linear pass if the update log is long, and otherwise by a search per change. All calls take O(1) expected
// amortized time, beyond the elements that they move. layout/level_buckets.hpp describes them.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include <dynlab/layout/layout.hpp>
#include <dynlab/layout/tuned/list_store.hpp>
#include <dynlab/layout/tuned/neighbor_sets.hpp>
#include <dynlab/layout/tuned/update_logs.hpp>
#include <dynlab/probe.hpp>

namespace dynlab::detail::tuned {

class LevelBuckets {
 public:
  using StandsFor = std::pair<Lists, LevelBags>;

  /// Up to this many, a change with its vertex fits in one word.
  static constexpr Vertex kNarrowVertices = 1 << 22;

  /// Levels go up to 28.
  LevelBuckets(Vertex vertices, int /*top_level*/, Vertex narrow_vertices = kNarrowVertices)
      : logs_(vertices, vertices > narrow_vertices),
        buckets_(vertices),
        store_(vertices),
        changed_(vertices) {}

  void add(Vertex v, int level, Vertex w) { note(v, w, kAbsent, slot_of(level), 1); }
  void erase(Vertex v, int level, Vertex w) { note(v, w, slot_of(level), kAbsent, -1); }
  void move(Vertex v, int from, int to, Vertex w) { note(v, w, slot_of(from), slot_of(to), 0); }

  /// An erasure that misses its level is tried below, so the doubt can wait.
  void unlink(Vertex owner, Vertex other, int level, bool in_doubt) {
    // That is `in_doubt ? level : kBelow`, without a branch.
    erase(owner, kBelow + ((level - kBelow) & -static_cast<int>(in_doubt)), other);
    erase(other, level, owner);
  }

  std::span<const Vertex> at(Vertex v, int level) const {
    const Buckets& buckets = read(v);
    return slot_of(level) < buckets.size ? buckets.data[slot_of(level)].items() : std::span<const Vertex>{};
  }
  std::span<const Vertex> below(Vertex v) const { return at(v, kBelow); }
  std::size_t size(Vertex v, int level) const { return at(v, level).size(); }
  Vertex sample_below(Vertex v, Random& random) const { return below(v)[random.below(size(v, kBelow))]; }

  void clear(Vertex v, int level) {
    if (size(v, level) != 0) store_.clear(buckets_[v].data[slot_of(level)]);
  }
  void erase_below_if(Vertex v, auto test) { store_.erase_if(read(v).data[slot_of(kBelow)], test); }
  void put_back(Vertex v, int level, Vertex w) { store_.add(list(buckets_[v], slot_of(level)), w); }

  void settle();

  [[gnu::always_inline]] void prefetch(Stage stage, Vertex v, auto... /*levels*/) const {
    if (stage == Stage::first) logs_.prefetch_header(v);
  }

  void name_structures(const auto& structures, auto... /*names of the sets*/) const {
    structures.name("neighbors by level", *this);
  }
  void name_parts(const auto& parts) const {
    parts.add(logs_);
    parts.add(buckets_, {"level headers", ""});
    parts.add(store_);
    parts.add(changed_, {"scratch"});
    parts.add(arrivals_, {"scratch"});
  }

 private:
  friend Inspector;
  using Slot = std::uint32_t;  // a level's place among the buckets
  /// It starts out on lists of its own, which serve most vertices of a sparse graph.
  struct alignas(kLineBytes) Buckets : Block<List> {
    std::array<List, 3> first{};

    Buckets() : Block{nullptr, 3} { data = first.data(); }
    Buckets(const Buckets&) = delete;
  };
  struct Change {
    Vertex w;
    Slot from, to;
  };

  static constexpr unsigned kSlotBits = 5;
  static constexpr Slot kAbsent = (1 << kSlotBits) - 1;

  static Slot slot_of(int level) { return level - kBelow; }

  void note(Vertex v, Vertex w, Slot from, Slot to, int growth) {
    std::uint32_t word = from << kSlotBits | to;
    if (logs_.wide()) [[unlikely]] {
      static_cast<void>(logs_.push(v, w));
    } else {
      word |= w << 2 * kSlotBits;
    }
    logs_.count(v, growth);
    if (logs_.push(v, word)) [[unlikely]] {
      drain(v);
    }
  }

  const Buckets& read(Vertex v) const {
    if (!logs_.empty(v)) work_off(v);
    return buckets_[v];
  }

  List& list(Buckets& buckets, Slot slot) const {
    if (slot >= buckets.size) extend(buckets, slot + 1);
    return buckets.data[slot];
  }

  template <bool kBackwards>
  void for_each_change(Vertex v, auto visit) const;
  void drain(Vertex v);
  void extend(Buckets& buckets, Slot slots) const;
  void work_off(Vertex v) const;
  void work_off_by_search(Vertex v) const;
  void work_off_in_one_pass(Vertex v, std::size_t changes) const;

  // Reading works an update log off.
  mutable UpdateLogs<std::uint32_t> logs_;
  mutable Array<Buckets> buckets_;
  mutable ListStore store_;
  mutable Array<std::uint8_t> changed_;  // in a pass, one more than a neighbor's new slot; otherwise all zero
  mutable std::vector<Vertex> arrivals_;
};

}  // namespace dynlab::detail::tuned

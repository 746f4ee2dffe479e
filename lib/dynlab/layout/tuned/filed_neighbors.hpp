// A vertex's neighbors by level, at one cache line per change. Whatever level it concerns, a change goes to
// the vertex's journal, and the lists of the levels are brought up to date when one of them is read: in a
// linear pass if the journal is long, and otherwise by a search per change. All calls take O(1) expected
// amortized time, beyond the elements that they move. filing.hpp describes them.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include <dynlab/layout/layout.hpp>
#include <dynlab/layout/tuned/journals.hpp>
#include <dynlab/layout/tuned/list_store.hpp>
#include <dynlab/probe.hpp>

namespace dynlab::detail::tuned {

class FiledNeighbors {
 public:
  /// Up to this many, a change with its vertex fits in one word.
  static constexpr Vertex kNarrowVertices = 1 << 22;

  /// Levels go up to 28.
  FiledNeighbors(Vertex vertices, int /*top_level*/, Vertex narrow_vertices = kNarrowVertices)
      : journals_(vertices, vertices > narrow_vertices),
        shelves_(vertices),
        store_(vertices),
        changed_(vertices) {}

  void add(Vertex v, int level, Vertex w) { note(v, w, kAbsent, slot_of(level), 1); }
  void erase(Vertex v, int level, Vertex w) { note(v, w, slot_of(level), kAbsent, -1); }
  void refile(Vertex v, int from, int to, Vertex w) { note(v, w, slot_of(from), slot_of(to), 0); }

  /// An erasure that misses its level is tried below, so the doubt can wait.
  void unlink(Vertex owner, Vertex other, int level, bool in_doubt) {
    // That is `in_doubt ? level : kBelow`, without a branch.
    erase(owner, kBelow + ((level - kBelow) & -static_cast<int>(in_doubt)), other);
    erase(other, level, owner);
  }

  std::span<const Vertex> at(Vertex v, int level) const {
    const Shelf& shelf = read(v);
    return slot_of(level) < shelf.size ? shelf.data[slot_of(level)].items() : std::span<const Vertex>{};
  }
  std::span<const Vertex> below(Vertex v) const { return at(v, kBelow); }
  std::size_t size(Vertex v, int level) const { return at(v, level).size(); }
  Vertex sample_below(Vertex v, Random& random) const { return below(v)[random.below(size(v, kBelow))]; }

  void clear(Vertex v, int level) {
    if (size(v, level) != 0) store_.clear(shelves_[v].data[slot_of(level)]);
  }
  void erase_below_if(Vertex v, auto test) { store_.erase_if(read(v).data[slot_of(kBelow)], test); }
  void put_back(Vertex v, int level, Vertex w) { store_.add(list(shelves_[v], slot_of(level)), w); }

  void settle();

  [[gnu::always_inline]] void prefetch(Stage stage, Vertex v, auto... /*levels*/) const {
    if (stage == Stage::first) journals_.prefetch_header(v);
  }

  void name_parts(const auto& parts) const {
    parts.add(journals_);
    parts.add(shelves_, {"level headers", ""});
    parts.add(store_);
    parts.add(changed_, {"scratch"});
    parts.add(arrivals_, {"scratch"});
  }

 private:
  friend Inspector;
  using Slot = std::uint32_t;  // a list's place on its shelf
  /// It starts out on lists of its own, which serve most vertices of a sparse graph.
  struct alignas(kLineBytes) Shelf : Block<List> {
    std::array<List, 3> first{};

    Shelf() : Block{nullptr, 3} { data = first.data(); }
    Shelf(const Shelf&) = delete;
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
    if (journals_.wide()) [[unlikely]] {
      static_cast<void>(journals_.push(v, w));
    } else {
      word |= w << 2 * kSlotBits;
    }
    journals_.count(v, growth);
    if (journals_.push(v, word)) [[unlikely]] {
      drain(v);
    }
  }

  const Shelf& read(Vertex v) const {
    if (!journals_.empty(v)) work_off(v);
    return shelves_[v];
  }

  List& list(Shelf& shelf, Slot slot) const {
    if (slot >= shelf.size) extend(shelf, slot + 1);
    return shelf.data[slot];
  }

  template <bool kBackwards>
  void for_each_change(Vertex v, auto visit) const;
  void drain(Vertex v);
  void extend(Shelf& shelf, Slot slots) const;
  void work_off(Vertex v) const;
  void work_off_by_search(Vertex v) const;
  void work_off_in_one_pass(Vertex v, std::size_t changes) const;

  // Reading works a journal off.
  mutable Journals<std::uint32_t> journals_;
  mutable Array<Shelf> shelves_;
  mutable ListStore store_;
  mutable Array<std::uint8_t> changed_;  // in a pass, one more than a neighbor's new slot; otherwise all zero
  mutable std::vector<Vertex> arrivals_;
};

}  // namespace dynlab::detail::tuned

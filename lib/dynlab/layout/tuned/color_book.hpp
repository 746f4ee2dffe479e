// Color counts and palettes in O(n + m) memory.
//
// Every update changes a count, but only a recoloring reads one. So a change is appended to the vertex's
// log, and the log is folded into a table when the counts are read or when it has grown long. The table
// is a hash table or, where that would be no smaller, an array of Δ + 1. A vertex with an array that is
// folded again and again drops its log and counts directly. All calls take O(1) expected amortized time.
// Where the arrays of all vertices together are small, they are there from the start.
#pragma once

#include <cstddef>
#include <cstdint>

#include <dynlab/detail/probing_table.hpp>
#include <dynlab/layout/prefetch.hpp>
#include <dynlab/layout/tuned/arena.hpp>
#include <dynlab/layout/tuned/write_buffer.hpp>
#include <dynlab/random.hpp>
#include <dynlab/types.hpp>

namespace dynlab::detail::tuned {

class ColorBook {
 public:
  explicit ColorBook(const Config& config);

  static double fixed_bytes(const Config&) { return 0; }

  void block(Vertex v, Color c) { record(v, c); }
  void unblock(Vertex v, Color c) { record(v, c | kUnblocked); }

  std::uint32_t count(Vertex v, Color c) {
    if (unbuffered_) return all_counts_[std::size_t{v} * colors_ + c];
    const Counts& counts = fold(v);
    if (counts.dense != nullptr) return counts.dense[c];
    return counts.hashed.data() != nullptr ? counts.hashed.slot(c).count : 0;
  }
  bool blocked(Vertex v, Color c) { return count(v, c) != 0; }

  bool is_open(Vertex v) const { return counts_[v].palette != nullptr; }
  void open(Vertex v);
  void close(Vertex v);

  Color sample_palette(Vertex v, Random& random) {
    const Counts& counts = fold(v);
    return counts.palette[random.below(counts.palette_size)];
  }

  template <class Visit>
  void walk_palette(Vertex v, Random& random, Visit visit) {
    const Counts& counts = fold(v);
    std::uint32_t position = random.below(counts.palette_size);
    for (std::uint32_t i = 0; i < counts.palette_size && visit(counts.palette[position]); ++i) {
      if (++position == counts.palette_size) position = 0;
    }
  }

  [[gnu::always_inline]] void prefetch(Stage stage, Vertex v) const {
    if (stage == Stage::first && !unbuffered_) prefetch_line(&writers_[v]);
  }

  void name_parts(const auto& parts) const {
    parts.add(all_counts_);
    parts.add(writers_, {"headers", ""});
    parts.add_headers(counts_, offsetof(Counts, palette), "palettes");
    parts.add(outbox_, {"outbox"});
  }

 private:
  static constexpr std::uint32_t kUnblocked = std::uint32_t{1} << 31;
  static constexpr std::int32_t kDirect = -1;
  static constexpr std::int32_t kBuffered = 11;

  // All that an update touches.
  struct alignas(kLineBytes) Writer {
    std::uint32_t* next = nullptr;  // the end of the log, or the dense counts if room is kDirect
    std::int32_t room = 0;
    std::int32_t above_floor = 0;  // the number of blocking neighbors, less the floor
    WriteBuffer<std::uint32_t, kBuffered> latest;
  };

  struct Slot {
    Color key;
    std::uint32_t count = 0;
  };

  struct alignas(kLineBytes) Counts {
    std::uint32_t* log = nullptr;
    std::uint32_t* dense = nullptr;
    Color* palette = nullptr;  // the unblocked colors and, after Δ + 1 entries, each one's position
    ProbingTable<Slot> hashed;
    std::uint32_t slots_taken = 0;
    std::uint32_t floor = 0;  // with fewer blocking neighbors than this, the memory is reviewed
    std::uint32_t palette_size = 0;
    std::uint8_t log_class = 0;
    std::uint8_t table_class = 0;
    std::uint8_t folds = 0;
  };

  void record(Vertex v, std::uint32_t entry) {
    if (unbuffered_) {
      all_counts_[std::size_t{v} * colors_ + (entry & ~kUnblocked)] += 1 - 2 * (entry >> 31);
    } else if (writers_[v].latest.push(entry)) [[unlikely]] {
      drain(v);
    }
  }

  const Counts& fold(Vertex v) {
    if (writers_[v].latest.size != 0) drain(v);
    if (writers_[v].room != kDirect && writers_[v].next != counts_[v].log) fold_log(v);
    return counts_[v];
  }

  void drain(Vertex v);
  void make_room(Vertex v);
  void fold_log(Vertex v);
  std::uint32_t set_floor(Vertex v);
  void review(Vertex v);
  void stop_direct(Vertex v);
  void move_log(Vertex v, unsigned size_class);
  void rebuild_table(Counts& counts, std::size_t colors_expected);
  void apply(Counts& counts, std::uint32_t entry) const;

  std::uint32_t colors_;
  unsigned palette_class_;
  Array<std::uint32_t> all_counts_;  // empty unless they are small
  bool unbuffered_;                  // they are, and no palette has been opened
  Array<Writer> writers_;
  Array<Counts> counts_;
  Arena arena_;
  Outbox<decltype(Writer::latest)> outbox_;
};

}  // namespace dynlab::detail::tuned

// Per vertex, a count for each color and maybe a palette, in memory proportional to the sum of the counts.
// The counts are in a hash table or, where that would be no smaller, an array of Δ + 1.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <dynlab/detail/probing_table.hpp>
#include <dynlab/layout/tuned/arena.hpp>
#include <dynlab/layout/tuned/update_logs.hpp>
#include <dynlab/types.hpp>

namespace dynlab::detail::tuned {

/// A Word holds a count, or a color with one bit to spare.
template <class Word>
class ColorTables {
 public:
  /// A change is twice the color for one more neighbor of that color, and one above that for one fewer.
  using Changes = typename UpdateLogs<Word>::Parts;

  /// With `all_arrays`, every vertex has its array from the start.
  ColorTables(const Config& config, bool all_arrays);

  Word* all_arrays() { return all_arrays_.data(); }

  std::uint32_t count(Vertex v, Color c) const {
    const Table& table = tables_[v];
    if (table.dense != nullptr) return table.dense[c];
    return table.hashed.data() != nullptr ? table.hashed.slot(c).count : 0;
  }

  /// `sum` is that of the counts afterwards.
  void apply(Arena& arena, Vertex v, const Changes& changes, std::size_t sum);

  /// A short array stands for the palette as well, and costs less to change than to note a change for.
  bool arrays_are_short() const { return colors_ * sizeof(Word) <= kShortArrayBytes; }

  bool is_open(Vertex v) const { return tables_[v].is_open; }
  void open(Arena& arena, Vertex v);
  void close(Arena& arena, Vertex v);
  /// Valid until the next call.
  std::span<const Word> palette(Vertex v);

  void name_parts(const auto& parts) const {
    parts.add(all_arrays_);
    parts.add_headers(tables_, offsetof(Table, palette), "palettes");
    parts.add(net_, {"scratch"});
    parts.add(changed_, {"scratch"});
  }

 private:
  static constexpr std::size_t kShortArrayBytes = 4 * kLineBytes;

  struct Slot {
    Word key;
    Word count = 0;
  };

  struct alignas(kLineBytes) Table {
    Word* dense = nullptr;
    Word* palette = nullptr;  // the unblocked colors and, after Δ + 1 entries, each one's position
    ProbingTable<Slot> hashed;
    std::uint32_t slots_taken = 0;
    std::uint32_t palette_size = 0;
    unsigned size_class = 0;
    bool is_open = false;
  };

  void apply_to_array(Table& table, std::span<const Word> changes) const;
  void apply_to_hash_table(Arena& arena, Table& table, const Changes& changes, std::size_t sum);
  std::uint32_t list_unblocked(const Table& table, Word* colors) const;
  bool array_serves(std::size_t colors_used) const;
  void rebuild(Arena& arena, Table& table, std::size_t colors_expected);

  std::uint32_t colors_;
  Array<Word> all_arrays_;
  Array<Table> tables_;
  std::vector<Word> net_;  // by color, and all zero between calls
  std::vector<Slot> changed_;
  std::array<Word, kShortArrayBytes / sizeof(Word)> short_palette_{};
};

}  // namespace dynlab::detail::tuned

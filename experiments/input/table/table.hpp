// What is known of an edge table. Its top gives the usual reading. Any evidence against that, or for a second
// reading, is a doubt, and a table with a doubt is refused unless `--columns` says how to read it.
#pragma once

#include <fmt/ranges.h>

#include "experiments/input/formats.hpp"
#include "experiments/input/table/columns.hpp"
#include "experiments/input/table/survey.hpp"

namespace dynlab::detail {

enum class Weights { unstated, none, present, deletions };

struct EdgeTable {
  Lines& lines;
  const ReadOptions& options;
  Format format;

  // From the comments on top.
  bool konect = format == Format::konect;
  bool bipartite = options.bipartite;
  bool mentions_bipartite = false;
  std::optional<bool> directed;
  Weights weights = Weights::unstated;
  std::optional<std::uint64_t> declared_rows;
  Cells comments;  ///< the last few

  // From the first rows.
  char separator = 0;  ///< a blank stands for any run of them
  Cells header_row;
  Cells names;  ///< from the header row or a comment
  std::size_t width = 0;
  Survey survey;
  Columns columns;
  bool ends_are_named = false;
  Cells doubts;

  bool told() const { return !options.columns.empty(); }
  bool needs_times() const {
    return options.expire || format == Format::snapshots || !options.time_unit.empty() ||
           !options.date_order.empty();
  }
  /// The column as a message calls it.
  std::string describe(std::size_t i) const {
    return i < names.size() && !names[i].empty() ? quote(names[i]) : fmt::format("column {}", i + 1);
  }

  /// `text` has the evidence, and then the options or the edit for the other reading.
  template <class... Values>
  void doubt(fmt::format_string<Values...> text, Values&&... values) {
    if (!told() && doubts.size() < 3) doubts.push_back(fmt::format(text, std::forward<Values>(values)...));
  }
  void refuse_if_in_doubt() const {
    if (doubts.empty()) return;
    lines.fail_at(0, "{}, or use {} to read it as it stands", fmt::join(doubts, "; also "), columns.option());
  }
};

/// Each leaves `lines` after what it reads.
void read_comments(EdgeTable& table);
void read_heading(EdgeTable& table);

void choose_columns(EdgeTable& table);
/// The roles that follow once the ends are known.
Columns with_roles(const EdgeTable& table, const Survey& survey, std::size_t u, std::size_t v);

/// How often two columns are equal, and how often they would be by chance.
struct Loops {
  double seen = 0;
  double by_chance = 0;

  /// The two ends of an edge are seldom equal. Unrelated columns pass this in one table of 400 at most.
  bool are_avoided() const { return seen <= (by_chance - 6) / 4; }
};

/// What all rows show of the two ends.
struct IdTally {
  std::vector<std::array<unsigned, 2>> mentions;  ///< of each vertex, in either column
  std::array<std::uint64_t, 2> largest{};         ///< number in either column
  bool plain = true;                              ///< all ids are mere digits
  Loops loops;
};

/// After the last row. `spread` is a survey of every `stride`-th one.
void doubt_ends(EdgeTable& table, const Survey& spread, std::size_t stride, const Loops& loops);
void doubt_times(EdgeTable& table, const Survey& spread);
void doubt_ids(EdgeTable& table, const Sequence& sequence, const IdTally& tally);

}  // namespace dynlab::detail

// The rows of a table, cut into cells and checked for their width.
#pragma once

#include <span>

#include "experiments/input/fields.hpp"
#include "experiments/input/table/table.hpp"

namespace dynlab::detail {

inline constexpr std::size_t kMostRowsInCell = 512;

/// Empty rows, comments, and what Markdown and databases put around rows, such as `|---|` and `(2 rows)`.
inline bool is_decoration(std::string_view line) {
  return !is_row(line) || line.find_first_not_of(",;|-+=:` \t") == line.npos ||
         (line.starts_with('(') && (line.ends_with(" rows)") || line.ends_with(" row)")));
}

/// Whether a comment such as `#tag b` has the cells of a row. That is a doubt if its first would be an id.
inline bool doubt_hashtag(std::string_view line, EdgeTable& table) {
  if (Fields cells; line.size() < 2 || (line[0] != '#' && line[0] != '%') || line[1] == line[0] ||
                    is_blank(line[1]) || table.survey[0].times() ||
                    split_cells(line, table.separator, cells).cells != table.width)
    return false;
  if (table.doubts.empty() && (table.columns.uses(0) || table.names.empty()))
    table.doubt("{} is read as a comment; quote its first cell if it is a row", quote(line));
  return true;
}

/// Adds to `row` the lines that its open quote runs over, and returns how many. That is 0 if the quote turns
/// out to be a stray one, and nothing if `below` is too short to tell.
inline std::optional<std::size_t> close_quote(std::string& row, char separator,
                                              std::span<const std::string_view> below) {
  // Files with tabs mostly quote nothing, so there a next line with as many of them is a row.
  const auto tabs = [](std::string_view line) { return std::ranges::count(line, '\t'); };
  if (!below.empty() && tabs(row) > 0 && tabs(row) == tabs(below[0])) return 0;
  std::string joined = row;
  Fields cells;
  for (std::size_t count = 1; count <= below.size(); ++count) {
    joined.append("\n").append(below[count - 1]);
    if (below[count - 1].find('"') == std::string_view::npos) continue;
    const Split split = split_cells(joined, separator, cells);
    if (split.open) continue;
    if (split.malformed != kMaxFields) return 0;
    row = std::move(joined);
    return count;
  }
  return std::nullopt;
}

class Rows {
 public:
  explicit Rows(EdgeTable& table) : table_(table), lines_(table.lines) {}

  /// Moves to the next row. Throws UsageError.
  bool next() {
    while (lines_.next(text_)) {
      const bool plain =
          !text_.empty() && (is_digit(text_[0]) || is_ascii_letter(text_[0]) || text_[0] == '"');
      if ((plain || !is_decoration(text_) || (doubt_hashtag(text_, table_) && !table_.columns.uses(0))) &&
          cut())
        return true;
      lines_.pass_over();
    }
    return false;
  }

  /// Empty beyond the end of the row.
  std::string_view operator[](std::size_t column) const {
    return column < cells_.size() ? cells_[column] : "";
  }
  std::string_view operator[](Role role) const { return (*this)[table_.columns[role]]; }

 private:
  // Returns whether the row holds an edge. The header recurs in files that were concatenated.
  bool cut() {
    Split split = split_cells(text_, table_.separator, cells_);
    if (split.malformed != kMaxFields) mend_quotes(split);
    if (cells_.empty() || std::ranges::equal(cells_, table_.header_row)) return false;
    if (split.cells != table_.width) check_width(split.cells);
    return true;
  }

  void mend_quotes(Split& split) {
    if (split.open) {
      joined_ = std::string(text_);  // looking ahead may move the line
      std::optional<std::size_t> count;
      for (std::size_t rows = 2; !count && rows <= kMostRowsInCell; rows *= 4)
        count = close_quote(joined_, table_.separator, lines_.peek(rows).lines);
      for (std::size_t i = 0; i < count.value_or(0) && lines_.next(text_); ++i) lines_.pass_over();
      split = split_cells(text_ = joined_, table_.separator, cells_);
    }
    // A stray quote in an unused cell does no harm, unless it hides a separator before a used one.
    const Role role = table_.columns.role_of(split.malformed);
    if ((role != Role::skip && role != Role::weight) ||
        (split.malformed < table_.columns.needed() && split.cells != table_.width))
      lines_.fail("unbalanced quotes in {}", quote(text_));
  }

  // The unused end of a row may be missing, or be text with separators. Other widths may shift columns.
  void check_width(std::size_t found) const {
    const std::size_t last = table_.width - 1;
    const bool text = !table_.survey[last].numbers || (cells_.size() > last && !to_real(cells_[last]));
    const bool fits =
        cells_.size() > table_.width
            ? text && !table_.columns.uses(last) && to_whole((*this)[Role::u]) && to_whole((*this)[Role::v])
            : found > table_.width || text || !table_.names.empty();
    if (found >= table_.columns.needed() && (fits || table_.told())) return;
    lines_.fail(
        "expected {} columns, found {} in {}; cells are separated by blanks, tabs or one of ,;| and an "
        "adjacency list is not read; --columns and --header say what to skip",
        table_.told() ? table_.columns.needed() : table_.width, found, quote(text_));
  }

  EdgeTable& table_;
  Lines& lines_;
  std::string_view text_;
  std::string joined_;
  Fields cells_;
};

}  // namespace dynlab::detail

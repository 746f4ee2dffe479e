// The rows of a table, cut into cells and checked for their width.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "experiments/input/cells.hpp"
#include "experiments/input/lines.hpp"
#include "experiments/input/table/columns.hpp"

namespace dynlab::detail {

struct RowShape {
  char separator = ' ';
  std::size_t usual_width = 0;
  std::size_t min_width = 0;
  std::size_t max_width = 0;            ///< but for text that spills over from an unused last column
  bool starts_with_text = false;        ///< in an unused column, where `#` need not begin a comment
  std::vector<std::string> header_row;  ///< skipped where it recurs, as in files that were concatenated
  std::string advice = "--columns says which ones to read";  ///< for a row of another width
};

/// A row that has not been consumed, with the lines that its quoted cells run over.
struct SampleRow {
  std::string text;
  std::uint64_t first_line = 0;
  std::uint64_t last_line = 0;
};

std::vector<SampleRow> sample_rows(Lines& lines);

class Rows {
 public:
  Rows(Lines& lines, const RowShape& shape, const Columns& columns, std::vector<std::string>& notes);

  /// Moves to the next row, which has a cell for every column in use. Throws UsageError.
  bool next();

  const Fields& cells() const { return cells_; }
  /// Empty beyond the end of the row.
  std::string_view operator[](std::size_t column) const {
    return column < cells_.size() ? cells_[column] : std::string_view();
  }
  std::string_view text() const { return text_; }
  /// Of the first comment such as `#tag`; 0 if there was none.
  std::uint64_t hashtag_line() const { return hashtag_line_; }

 private:
  bool cut();
  bool is_row_in_spite_of_its_sign();
  void mend_quotes(Split& split);
  void check_width(const Split& split);
  bool has_numbers_for_ends() const;
  void note_once(bool& noted, std::string_view text);

  Lines& lines_;
  const RowShape& shape_;
  const Columns& columns_;
  std::vector<std::string>& notes_;
  std::string_view text_;
  std::string joined_;
  Fields cells_;
  std::uint64_t hashtag_line_ = 0;
  bool noted_sign_ = false;
  bool noted_join_ = false;
  bool noted_spill_ = false;
};

}  // namespace dynlab::detail

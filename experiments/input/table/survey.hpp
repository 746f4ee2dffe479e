// What the first rows of a table show about each column.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "experiments/input/fields.hpp"
#include "experiments/input/table/vocabulary.hpp"

namespace dynlab::detail {

/// Each flag speaks of the cells that are not empty, and is false if there are none.
struct ColumnSurvey {
  ColumnSurvey() = default;
  explicit ColumnSurvey(Fields all);

  Fields by_row;  ///< with the empty cells
  Fields cells;
  std::size_t distinct = 0;
  bool wholes = false;
  bool numbers = false;
  bool fractions = false;  ///< numbers, some of which are not whole
  bool epochs = false;     ///< numbers as large as the seconds since 1970, or dates such as 20240131
  bool ascending = false;  ///< numbers that never fall, and do rise
  bool counts_rows = false;
  bool dates = false;
  bool clocks = false;
  bool text = false;  ///< fewer than half are numbers or dates

  bool operations = false;  ///< all can be read as one
  bool insertions = false;
  bool deletions = false;
  Spelling spelling = Spelling::word;  ///< the weakest among them

  bool times() const { return numbers || dates; }
  bool could_be_ids() const { return !cells.empty() && !fractions && !dates && !clocks; }
  bool spelled_operations() const { return operations && spelling != Spelling::number; }
  bool two_words() const { return text && !clocks && distinct <= 2; }
  bool has(std::string_view cell) const;
};

/// The share of their distinct cells that both columns have.
double overlap(const ColumnSurvey& one, const ColumnSurvey& other);

/// Whether both could be ids, and both are numbers or both are names.
bool alike(const ColumnSurvey& one, const ColumnSurvey& other);

/// Whether both hold times on one scale, and no row ends before it starts.
bool looks_like_interval(const ColumnSurvey& starts, const ColumnSurvey& ends);

class Survey {
 public:
  explicit Survey(const std::vector<Fields>& rows);

  /// Empty beyond the widest row.
  const ColumnSurvey& operator[](std::size_t column) const {
    return column < columns_.size() ? columns_[column] : none_;
  }
  std::size_t widest() const { return columns_.size(); }
  std::size_t narrowest() const { return narrowest_; }

 private:
  std::vector<ColumnSurvey> columns_;
  ColumnSurvey none_;
  std::size_t narrowest_ = SIZE_MAX;
};

}  // namespace dynlab::detail

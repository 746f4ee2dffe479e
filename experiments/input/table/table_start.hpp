// The top of a table, from which its layout is chosen.
#pragma once

#include <fmt/format.h>

#include <string>
#include <vector>

#include "experiments/input/fields.hpp"

namespace dynlab::detail {

struct TableStart {
  bool konect = false;
  char separator = ' ';
  Fields header_row;
  Fields names;                 ///< from the header row or a comment
  Fields possible_names;        ///< from a comment that may be a sentence
  std::vector<Fields> rows;     ///< the first edges
  std::size_t first_cells = 0;  ///< of the first of them, the empty ones at its end included

  std::string_view name_of(std::size_t column) const { return column < names.size() ? names[column] : ""; }
  /// The column as a message calls it.
  std::string describe(std::size_t column) const {
    return name_of(column).empty() ? fmt::format("column {}", column + 1) : quote(name_of(column));
  }
};

}  // namespace dynlab::detail

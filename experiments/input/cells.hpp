// Cuts a line into cells, which may be quoted or be Python's tuples and dictionaries.
#pragma once

#include <cstddef>
#include <string_view>

#include "experiments/input/fields.hpp"

namespace dynlab::detail {

/// Splitting stops here, so that one endless line cannot fill the memory.
inline constexpr std::size_t kMaxFields = 1024;

struct Split {
  std::size_t cells = 0;  ///< the empty ones at the end included
  /// The first cell whose quote is not closed or has text after it. Such a cell is taken as it stands.
  std::size_t malformed = kMaxFields;
  bool open = false;  ///< its quote is not closed, so the cell may go on in the next line
};

/// Splits at `separator`, where ' ' stands for any run of blanks. Takes off quotes and drops empty fields at
/// the end.
Split split_cells(std::string_view line, char separator, Fields& fields);

/// The same. Returns false if a cell is malformed.
inline bool split_fields(std::string_view line, char separator, Fields& fields) {
  return split_cells(line, separator, fields).malformed == kMaxFields;
}

Fields fields_of(std::string_view line, char separator = ' ');

/// Where the quote at `start` is closed, by Python's rules; the end of the text if it is not.
std::size_t end_of_string(std::string_view text, std::size_t start);

/// The length of the tuple, such as `(0, 'a')`, or dictionary that `text` starts with; 0 if there is none.
std::size_t literal_length(std::string_view text);

}  // namespace dynlab::detail

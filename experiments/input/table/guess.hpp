// The columns of a table without a header. Numbers alone never change the usual reading, `u v weight time`,
// since any column of them may be ids; they only shape the advice.
#pragma once

#include <string>

#include "experiments/input/table/columns.hpp"
#include "experiments/input/table/survey.hpp"

namespace dynlab::detail {

/// What the options and the comments say that the table holds.
struct Expected {
  bool signs = false;
  bool times = false;
};

struct Guess {
  Columns columns{Role::u, Role::v};
  std::size_t width = 0;   ///< the fields that the columns span
  bool free_text = false;  ///< the last of them is text that may have blanks, or be missing
  Columns likelier;        ///< what to advise; it has no roles if there is nothing better
  std::string note;
  bool unusual = false;     ///< a note has to say how the columns are read
  bool unreadable = false;  ///< the note is an error
};

/// The usual reading of `width` columns.
Guess columns_by_position(std::size_t width, Expected expected);

/// `width` is that of the first row.
Guess guess_columns(const Survey& survey, std::size_t width, Expected expected);

}  // namespace dynlab::detail

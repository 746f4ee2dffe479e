// A first column of numbers is read as vertices, though it may hold times or number the rows.
#pragma once

#include <optional>
#include <string>

#include "experiments/input/table/columns.hpp"
#include "experiments/input/table/survey.hpp"

namespace dynlab::detail {

struct FirstColumnDoubt {
  Columns likelier;
  std::string appearance;  ///< such as "looks like times"

  std::string note() const;
};

/// Empty if the first column looks like vertices.
std::optional<FirstColumnDoubt> doubt_first_column(const Survey& survey);

}  // namespace dynlab::detail

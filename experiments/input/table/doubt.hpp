// Likelier readings that the cells suggest. They become advice, and never change how a table is read.
#pragma once

#include <optional>
#include <string>

#include "experiments/input/table/columns.hpp"
#include "experiments/input/table/survey.hpp"

namespace dynlab::detail {

/// The first two columns are read as vertices, though one may hold times or labels, or number the rows.
struct EndsDoubt {
  Columns likelier;
  std::string appearance;  ///< such as "the first looks like times"

  std::string note() const;
};

/// Empty if both look like vertices.
std::optional<EndsDoubt> doubt_ends(const Survey& survey);

/// The ends one column further right, if what is read as `u` looks like times.
std::optional<Columns> with_times_before_ends(const Columns& columns, const Survey& survey);

/// With the times in `column`, and their clock if it is beside them.
Columns with_times_in(std::size_t column, const Columns& columns, const Survey& survey);

/// With an end, and if need be a start, from the unused columns that look like them.
std::optional<Columns> with_interval(const Columns& columns, const Survey& survey);

}  // namespace dynlab::detail

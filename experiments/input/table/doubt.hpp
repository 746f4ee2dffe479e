// The first two columns are read as vertices, though one may hold times or labels, or number the rows.
#pragma once

#include <optional>
#include <string>

#include "experiments/input/table/columns.hpp"
#include "experiments/input/table/survey.hpp"

namespace dynlab::detail {

struct EndsDoubt {
  Columns likelier;
  std::string appearance;  ///< such as "the first looks like times"

  std::string note() const;
};

/// Empty if both look like vertices.
std::optional<EndsDoubt> doubt_ends(const Survey& survey);

}  // namespace dynlab::detail

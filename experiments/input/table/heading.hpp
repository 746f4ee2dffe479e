// Guesses where the data of a table begins.
#pragma once

#include <cstddef>
#include <vector>

#include "experiments/input/fields.hpp"

namespace dynlab::detail {

/// The rows above the data: first the titles, then perhaps a header row.
struct Heading {
  std::size_t titles = 0;
  bool has_header_row = false;
  bool may_be_header = false;  ///< the first row of the data
};

Heading guess_heading(const std::vector<Fields>& rows);

}  // namespace dynlab::detail

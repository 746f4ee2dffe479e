// Everything before the first edge of an edge list, and what follows from it for the rows.
#pragma once

#include <string>
#include <vector>

#include "experiments/input/read.hpp"
#include "experiments/input/table/comments.hpp"
#include "experiments/input/table/layout.hpp"

namespace dynlab::detail {

struct Preamble {
  Comments comments;
  Layout layout;
};

/// Leaves `lines` before the first edge. Whatever is skipped or guessed goes to `notes`.
Preamble read_preamble(Lines& lines, Format format, const ReadOptions& options,
                       std::vector<std::string>& notes);

}  // namespace dynlab::detail

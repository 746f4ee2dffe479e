// Edges with a start and an end.
#pragma once

#include <cstdint>
#include <vector>

#include "experiments/input/table/timeline.hpp"

namespace dynlab::detail {

/// Each deletion in `updates` ends the insertion just before it, and `end_lines` has the line of each. Sorts
/// them so that an edge exists from its start up to its end, and for as long as any of its rows says so.
void order_spells(std::vector<Update>& updates, Timeline& timeline,
                  const std::vector<std::uint64_t>& end_lines, const Lines& lines);

}  // namespace dynlab::detail

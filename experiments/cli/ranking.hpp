// The column "vs fastest". It names no winner on a tie, and none because a rival has no time.
#pragma once

#include <string>
#include <vector>

#include "experiments/cli/rows.hpp"

namespace dynlab::detail {

/// The lowest and the highest time per update: over the repeats, or else over the passes of the only one.
std::optional<std::pair<double, double>> spread_of(const Row& row);

/// Over the fastest of the rows with its problem and its lookahead. `row` is one of `rows`, and has finished.
std::string against_fastest(const Row& row, const std::vector<Row>& rows);

}  // namespace dynlab::detail

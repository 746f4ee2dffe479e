// The tables that only `profile` prints.
#pragma once

#include <vector>

#include "experiments/cli/rows.hpp"

namespace dynlab::detail {

void print_profile_tables(const std::vector<Row>& rows, bool sampled, bool line_use);

}  // namespace dynlab::detail

// The tables that only the one-pass simulator gives: misses by data structure, and by size of cache.
#pragma once

#include "experiments/cli/rows.hpp"

namespace dynlab::detail {

void print_structure_tables(const std::vector<Row>& rows);

}  // namespace dynlab::detail

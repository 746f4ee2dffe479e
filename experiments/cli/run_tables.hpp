#pragma once

#include <vector>

#include "experiments/run/record.hpp"

namespace dynlab::detail {

/// Prints the records of one input, a row for each variant, with medians over the repeats.
void print_run_tables(const std::vector<const Variant*>& variants, const std::vector<Json>& records,
                      bool line_use);

}  // namespace dynlab::detail

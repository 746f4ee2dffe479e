// The columns of times, starts, ends and clocks, found by the names in a header.
#pragma once

#include "experiments/input/table/named_columns.hpp"

namespace dynlab::detail {

/// Adds them to a table whose ends are known.
Columns with_named_times(const NamedColumns& table);

}  // namespace dynlab::detail

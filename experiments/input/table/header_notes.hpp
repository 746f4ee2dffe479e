// What the user should know of how a header was understood.
#pragma once

#include <string>
#include <vector>

#include "experiments/input/table/columns.hpp"
#include "experiments/input/table/survey.hpp"
#include "experiments/input/table/table_start.hpp"

namespace dynlab::detail {

/// None if every column has a usual name and is used as that says.
std::vector<std::string> notes_on_header(const TableStart& table, const Columns& columns,
                                         const Survey& survey);

}  // namespace dynlab::detail

// The columns of a table, found by the names in its header.
#pragma once

#include <optional>

#include "experiments/input/fields.hpp"
#include "experiments/input/table/columns.hpp"
#include "experiments/input/table/survey.hpp"

namespace dynlab::detail {

/// Whether the row has a usual name for each end of an edge, such as `source` and `target`.
bool names_both_ends(const Fields& row);

/// The same, or a weaker sign of it, such as `tail` and `head`, `user` and `item`, or `i` and `j`.
Pairing suggests_ends(const Fields& row);

/// Ends that have no usual name are the first columns that mean nothing else. Empty if there are too few.
std::optional<Columns> columns_from_header(const Fields& header, const Survey& survey);

/// Whether the two names, such as `user_id` and `item_id`, suggest two kinds of vertices.
bool names_two_kinds(std::string_view u, std::string_view v);

}  // namespace dynlab::detail

// Decides what the columns of a table are: by `--columns`, else by their names, else by their cells.
#pragma once

#include <string>
#include <vector>

#include "experiments/input/read.hpp"
#include "experiments/input/table/columns.hpp"
#include "experiments/input/table/comments.hpp"
#include "experiments/input/table/operations.hpp"
#include "experiments/input/table/rows.hpp"
#include "experiments/input/table/table_start.hpp"

namespace dynlab::detail {

struct Layout {
  RowShape shape;
  Columns columns;
  std::vector<std::string> names;  ///< one for each column; empty where it has none
  std::vector<Suspect> suspects;   ///< the columns that hold operations, or may
  bool unusual = false;  ///< the cells alone chose the columns, and are not plainly `u v weight time`
  bool weights_may_be_signs = false;
  bool weights_are_named = false;  ///< `weight`, `rating` or the like
};

/// Throws UsageError if an option needs a column that the table lacks.
Layout choose_layout(TableStart table, const Comments& comments, const ReadOptions& options,
                     const Lines& lines, std::vector<std::string>& notes);

}  // namespace dynlab::detail

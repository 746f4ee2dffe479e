// Graph formats that are not read, and would pass as edge lists with strange names for vertices.
#pragma once

#include <string>
#include <vector>

#include "experiments/input/lines.hpp"

namespace dynlab::detail {

/// Throws UsageError, naming the format, if the file starts like one of them. A close call adds to `notes`.
void refuse_foreign_format(const Sample& sample, const Lines& lines, std::vector<std::string>& notes);

}  // namespace dynlab::detail

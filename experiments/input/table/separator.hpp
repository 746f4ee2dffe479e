// Guesses what separates the cells of a table from its first rows.
#pragma once

#include <string_view>
#include <vector>

namespace dynlab::detail {

/// Tab, semicolon, comma, bar, or ' ' for runs of blanks.
char guess_separator(const std::vector<std::string_view>& rows);

}  // namespace dynlab::detail

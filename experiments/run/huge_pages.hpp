// Puts both layouts on the same size of page, if the user asks for that.
#pragma once

#include <string>

namespace dynlab::detail {

/// Throws UsageError unless it is default, all or none.
void check_huge_pages(const std::string& choice);

/// Call it before anything is read or printed, since `all` may start the program again with `argv`. Throws
/// UsageError if the system has no huge pages to give.
void choose_huge_pages(const std::string& choice, char** argv);

}  // namespace dynlab::detail

// Unicode spells some names in several ways.
#pragma once

#include <string>
#include <string_view>

namespace dynlab::detail {

/// The same for spellings that are canonically equivalent, such as é in one code point and in two. Text that
/// is not UTF-8, or is very long, stays as it is.
std::string composed(std::string_view name);

/// Also the same for spellings that differ in letter case, in width or in ligatures.
std::string folded(std::string_view name);

}  // namespace dynlab::detail

// A check on a parameter. It is not inline, so that the algorithms' headers compile without exceptions.
#pragma once

#include <cstdint>

namespace dynlab::detail {

/// Returns the value, or throws std::invalid_argument with the message.
std::uint32_t at_least(std::uint32_t least, std::uint32_t value, const char* message);

}  // namespace dynlab::detail

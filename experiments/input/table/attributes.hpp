// The dictionary of attributes that NetworkX writes after an edge, such as {'weight': 2, 'time': 17}.
#pragma once

#include <optional>
#include <string_view>

namespace dynlab::detail {

/// The value, without quotes, under the first key that is a usual name for times.
std::optional<std::string_view> time_attribute(std::string_view dictionary);

}  // namespace dynlab::detail

// A record's `profile` object, and the helpers that it shares with the rest of the record.
#pragma once

#include <cmath>
#include <optional>

#include "experiments/run/record.hpp"

namespace dynlab::detail {

inline double rounded(double value, double scale) { return std::round(value * scale) / scale; }

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

/// The run must have a profile.
Json profile_json(const Run& run);

}  // namespace dynlab::detail

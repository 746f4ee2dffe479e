// Timestamps, exact to the nanosecond: a double would merge neighboring ones in a trace of nanoseconds.
#pragma once

#include <optional>
#include <string_view>

namespace dynlab::detail {

/// For a column of numbers, billionths of whatever it counts.
using Nanoseconds = __int128_t;

inline constexpr int kNanosecondsPerSecond = 1'000'000'000;

/// Empty beyond ±2^63 seconds.
std::optional<Nanoseconds> to_nanoseconds(long double seconds);

/// A number, or a date whose spelling leaves no doubt about the order of day and month.
std::optional<Nanoseconds> to_time(std::string_view text);

}  // namespace dynlab::detail

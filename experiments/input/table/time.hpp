// Timestamps, exact to the nanosecond: a double would merge neighboring ones in a trace of nanoseconds.
#pragma once

#include <optional>
#include <string_view>

namespace dynlab::detail {

/// For a column of numbers, billionths of whatever it counts.
using Nanoseconds = __int128_t;

inline constexpr int kNanosecondsPerSecond = 1'000'000'000;

/// The seconds from 1970 to 1973 and to 2128. Finer units take up ranges a thousand times as large each.
inline constexpr long double kEarliestEpoch = 1e8;
inline constexpr long double kLatestEpoch = 5e9;

/// Empty beyond ±2^63 seconds.
std::optional<Nanoseconds> to_nanoseconds(long double seconds);

/// A number, or a date whose spelling leaves no doubt about the order of day and month.
std::optional<Nanoseconds> to_time(std::string_view text);

}  // namespace dynlab::detail

// Units of time, and the value of `--expire`.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace dynlab::detail {

/// Exact, since a double would merge neighboring times in a trace of nanoseconds. For a column of numbers, it
/// counts billionths of their unit.
using Nanoseconds = __int128_t;
inline constexpr std::int64_t kSecond = 1'000'000'000;

/// Empty beyond ±2^63 seconds.
std::optional<Nanoseconds> to_nanoseconds(long double seconds);

struct TimeUnit {
  std::string_view name;
  std::string_view plural;
  std::int64_t nanoseconds;  ///< 0 for dates packed into numbers, such as 20240131
};

/// Null if there is none.
const TimeUnit* find_time_unit(std::string_view name);

struct Lifetime {
  Lifetime(double number, const TimeUnit* of = nullptr) : amount(number), unit(of) {}

  double amount;
  const TimeUnit* unit;  ///< null for a bare number, which counts whatever the file's times do

  /// A bare number as it is.
  long double seconds() const { return unit ? 1.0L * amount * unit->nanoseconds / kSecond : amount; }
  std::string text() const;  ///< such as "7d"
};

/// Reads "90s", "1.5h" or a bare number. Throws UsageError, naming `what`.
Lifetime parse_lifetime(std::string_view text, std::string_view what);

}  // namespace dynlab::detail

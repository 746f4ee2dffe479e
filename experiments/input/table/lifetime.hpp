// Units of time, and the value of `--expire`.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace dynlab::detail {

struct TimeUnit {
  std::string_view name;
  std::string_view plural;
  std::int64_t nanoseconds;  ///< 0 for dates packed into numbers, such as 20240131
};

/// Null if there is none.
const TimeUnit* find_time_unit(std::string_view name);

/// Throws UsageError.
const TimeUnit& time_unit_named(std::string_view name);

struct Lifetime {
  Lifetime(double number, const TimeUnit* of = nullptr) : amount(number), unit(of) {}

  double amount;
  const TimeUnit* unit;  ///< null for a bare number, which counts whatever the file's times do

  /// A bare number as it is.
  long double seconds() const;
  /// Such as "7d".
  std::string text() const;
};

/// Reads "90s", "1.5h" or a bare number. Throws UsageError, naming `what`.
Lifetime parse_lifetime(std::string_view text, std::string_view what);

/// Throws UsageError unless it is positive and fits a timestamp.
void check(const Lifetime& lifetime);

}  // namespace dynlab::detail

// Dates as programs and spreadsheets write them, with an optional time of day and zone (UTC if there is
// none).
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "experiments/input/table/time.hpp"

namespace dynlab::detail {

enum class DateOrder : std::uint8_t { dmy, mdy, ymd };

/// Throws UsageError.
DateOrder date_order_named(const std::string& name);

struct Date {
  std::array<int, 3> parts{};      ///< as written; a month's name is its number
  std::optional<DateOrder> order;  ///< if the spelling settles it
  bool short_year = false;         ///< 69 to 99 are in the 1900s, the others in the 2000s
  char separator = 0;
  Nanoseconds time_of_day = 0;  ///< in UTC, so it may lie outside the day

  /// Empty if the calendar has no such day.
  std::optional<Nanoseconds> under(DateOrder assumed) const;
  bool exists() const;
};

/// Such as 2024-01-31T12:00:00+01:00, 31.01.2024, 1/31/2024 9:05 PM or Mon, 5 Feb 2024.
std::optional<Date> parse_date(std::string_view text);

/// Such as 9:05, 21:05:30.5 or 9:05 PM.
std::optional<Nanoseconds> parse_clock(std::string_view text);

/// 20240131, perhaps followed by hh, hhmm or hhmmss.
std::optional<Nanoseconds> unpack_date(std::uint64_t digits);

}  // namespace dynlab::detail

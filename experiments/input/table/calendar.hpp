// Dates and times of day, as programs and spreadsheets write them.
#pragma once

#include <array>

#include "experiments/input/hash_map.hpp"
#include "experiments/input/table/lifetime.hpp"

namespace dynlab::detail {

inline constexpr Nanoseconds kDay = 86'400 * kSecond;
inline constexpr std::array<std::string_view, 3> kDateOrders{"dmy", "mdy", "ymd"};

struct Date {
  std::array<std::int32_t, 3> days{};  ///< since 1970, under each of kDateOrders
  unsigned orders = 0;                 ///< a bit for each of them under which the day exists
  std::int64_t clock = 0;              ///< nanoseconds since midnight in UTC, so it may lie outside the day
};

/// The date library takes a microsecond per call, so each day and each minute is parsed only once, and then
/// known by a 63-bit hash.
class Calendar {
 public:
  /// A day, perhaps with its time of day. It has no `orders` if it is none.
  Date date(std::string_view text);
  /// Such as 9:05, 21:05:30.5+01:00 or 9:05 PM.
  std::optional<std::int64_t> clock(std::string_view text);

 private:
  HashMap<Date> days_;
  HashMap<std::optional<std::int64_t>> minutes_;
  std::string key_;
};

}  // namespace dynlab::detail

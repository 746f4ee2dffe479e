#include "experiments/input/table/time.hpp"

#include <cmath>
#include <cstdint>

#include "experiments/input/fields.hpp"
#include "experiments/input/table/date.hpp"

namespace dynlab::detail {

std::optional<Nanoseconds> to_nanoseconds(long double seconds) {
  if (!(std::abs(seconds) < 0x1p63L)) return std::nullopt;
  const auto whole = static_cast<std::int64_t>(seconds);
  return Nanoseconds{whole} * kNanosecondsPerSecond + std::llround((seconds - whole) * kNanosecondsPerSecond);
}

std::optional<Nanoseconds> to_time(std::string_view text) {
  if (const auto date = parse_date(text)) return date->order ? date->under(*date->order) : std::nullopt;
  const auto seconds = to_real(text);
  return seconds ? to_nanoseconds(*seconds) : std::nullopt;
}

}  // namespace dynlab::detail

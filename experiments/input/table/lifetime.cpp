#include "experiments/input/table/lifetime.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "experiments/core/error.hpp"
#include "experiments/core/text.hpp"
#include "experiments/input/fields.hpp"

namespace dynlab::detail {
namespace {

constexpr std::array<TimeUnit, 9> kTimeUnits{{{"ns", "nanoseconds", 1},
                                              {"us", "microseconds", 1'000},
                                              {"ms", "milliseconds", 1'000'000},
                                              {"s", "seconds", kSecond},
                                              {"m", "minutes", 60 * kSecond},
                                              {"h", "hours", 3'600 * kSecond},
                                              {"d", "days", 86'400 * kSecond},
                                              {"w", "weeks", 604'800 * kSecond},
                                              {"yyyymmdd", "dates such as 20240131", 0}}};

}  // namespace

std::optional<Nanoseconds> to_nanoseconds(long double seconds) {
  if (!(std::abs(seconds) < 0x1p63L)) return std::nullopt;
  const auto whole = static_cast<std::int64_t>(seconds);
  return Nanoseconds{whole} * kSecond + std::llround((seconds - whole) * kSecond);
}

// Letter case counts, since `1M` may mean a month or a million.
const TimeUnit* find_time_unit(std::string_view name) {
  if (name == "min") name = "m";
  if (name == "\xc2\xb5s") name = "us";
  for (const TimeUnit& unit : kTimeUnits) {
    const bool spelled_out = name == unit.plural || name == unit.plural.substr(0, unit.plural.size() - 1);
    if (name == unit.name || spelled_out) return &unit;
  }
  return nullptr;
}

std::string Lifetime::text() const { return fmt::format("{}{}", amount, unit == nullptr ? "" : unit->name); }

Lifetime parse_lifetime(std::string_view text, std::string_view what) {
  const std::size_t length = text.find_last_of("0123456789.") + 1;
  const std::string_view suffix = trim(text.substr(length));
  const TimeUnit* unit = find_time_unit(suffix);
  if (length == 0 || (!suffix.empty() && (unit == nullptr || unit->nanoseconds == 0)))
    throw UsageError(fmt::format("{} must be a number, bare or with a unit as in 90s or 7d, not '{}'", what,
                                 printable(text)));
  return {parse_number(text.substr(0, length), what), unit};
}

}  // namespace dynlab::detail

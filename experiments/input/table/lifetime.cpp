#include "experiments/input/table/lifetime.hpp"

#include <fmt/format.h>

#include <array>
#include <vector>

#include "experiments/core/error.hpp"
#include "experiments/core/text.hpp"
#include "experiments/input/fields.hpp"
#include "experiments/input/table/time.hpp"

namespace dynlab::detail {
namespace {

constexpr std::int64_t kSecond = kNanosecondsPerSecond;

constexpr std::array kTimeUnits{
    TimeUnit{"ns", "nanoseconds", 1},
    TimeUnit{"us", "microseconds", 1'000},
    TimeUnit{"ms", "milliseconds", 1'000'000},
    TimeUnit{"s", "seconds", kSecond},
    TimeUnit{"m", "minutes", 60 * kSecond},
    TimeUnit{"h", "hours", 3'600 * kSecond},
    TimeUnit{"d", "days", 86'400 * kSecond},
    TimeUnit{"w", "weeks", 604'800 * kSecond},
    TimeUnit{"yyyymmdd", "dates such as 20240131", 0},
};

}  // namespace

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

const TimeUnit& time_unit_named(std::string_view name) {
  if (const TimeUnit* unit = find_time_unit(name)) return *unit;
  std::vector<std::string> names;
  names.reserve(kTimeUnits.size());
  for (const TimeUnit& unit : kTimeUnits) names.emplace_back(unit.name);
  throw UsageError(unknown_name("--time-unit", printable(name), names));
}

long double Lifetime::seconds() const {
  return unit == nullptr ? amount : static_cast<long double>(amount) * unit->nanoseconds / kSecond;
}

std::string Lifetime::text() const { return fmt::format("{}{}", amount, unit == nullptr ? "" : unit->name); }

Lifetime parse_lifetime(std::string_view text, std::string_view what) {
  const std::size_t length = text.find_last_of("0123456789.") + 1;
  const std::string_view suffix = trim(text.substr(length));
  const TimeUnit* unit = find_time_unit(suffix);
  if (length == 0 || (!suffix.empty() && (unit == nullptr || unit->nanoseconds == 0))) {
    throw UsageError(
        fmt::format("{} must be a number, bare or with one of the units ns, us, ms, s, m, h, d and w, as in "
                    "90s or 7d, not '{}'",
                    what, printable(text)));
  }
  return {parse_number(text.substr(0, length), what), unit};
}

void check(const Lifetime& lifetime) {
  if (to_nanoseconds(lifetime.seconds()).value_or(0) <= 0) {
    throw UsageError(fmt::format("--expire must be from 1e-9 to 9e18 seconds, not {}", lifetime.text()));
  }
}

}  // namespace dynlab::detail

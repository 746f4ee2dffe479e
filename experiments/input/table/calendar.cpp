#include "experiments/input/table/calendar.hpp"

#define ONLY_C_LOCALE 1
#include <date/date.h>

#include <sstream>

#include "experiments/input/fields.hpp"

namespace dynlab::detail {
namespace {

// A `-` is also a `/` or a `.`, and commas do not count.
constexpr std::array kDayFormats{
    "%Y-%m-%d", "%4Y%2m%2d", "%d %b %Y",    "%d-%b-%Y",    "%d-%b-%y",
    "%d %b %y", "%b %d %Y",  "%a %d %b %Y", "%a %b %d %Y", "%Y\u5e74%m\u6708%d\u65e5"};
// For each of kDateOrders.
constexpr std::array<std::array<const char*, 2>, 3> kOrderedFormats{
    {{"%d-%m-%Y", "%d-%m-%y"}, {"%m-%d-%Y", "%m-%d-%y"}, {"%y-%m-%d", "%y-%m-%d"}}};
constexpr std::array kClockFormats{"%R", "%RZ", "%R UTC", "%R GMT", "%R %Ez", "%R %z", "%I:%M %p"};

template <class Value>
bool parse_all(const std::string& text, const char* format, Value& value,
               std::chrono::minutes* zone = nullptr) {
  std::istringstream in(text + '$');
  std::string* const no_name = nullptr;
  return date::from_stream(in, format, value, no_name, zone) && in.tellg() == std::ssize(text);
}

Date parse_day(std::string text) {
  std::erase(text, ',');
  std::ranges::replace_if(
      text, [](char c) { return c == '/' || c == '.'; }, '-');
  date::year_month_day day{};
  const auto fits = [&](const char* format) {
    return parse_all(text, format, day) && day.year() >= date::year(1000);
  };
  const bool has_one_order = std::ranges::any_of(kDayFormats, fits);
  Date result;
  for (std::size_t order = 0; order < 3; ++order) {
    if (!has_one_order && std::ranges::none_of(kOrderedFormats[order], fits)) continue;
    result.days[order] = date::sys_days(day).time_since_epoch().count();
    result.orders |= 1U << order;
  }
  return result;
}

std::optional<std::int64_t> parse_minute(std::string text) {
  // The library overflows on a minus that no zone follows.
  const int sign = text.find('-') == text.npos ? 1 : -1;
  std::ranges::replace(text, '-', '+');
  for (const char* format : kClockFormats) {
    std::chrono::seconds time{};
    std::chrono::minutes zone{};
    if (parse_all(text, format, time, &zone)) return std::chrono::nanoseconds(time - sign * zone).count();
  }
  return std::nullopt;
}

template <class Value, class Parse>
Value recall(HashMap<Value>& known, std::string_view text, Parse parse) {
  const auto found = known.find(known.key_of(text));
  return found != known.end() ? found->second : known[known.key_of(text)] = parse(std::string(text));
}

}  // namespace

Date Calendar::date(std::string_view text) {
  std::size_t hour = text.find(':');
  if (hour == text.npos) return recall(days_, text, parse_day);
  while (hour > 0 && is_digit(text[hour - 1])) --hour;
  Date result = recall(days_, text.substr(0, std::max<std::size_t>(hour, 1) - 1), parse_day);
  const auto time = clock(text.substr(hour));
  result.clock = time.value_or(0);
  return time ? result : Date();
}

std::optional<std::int64_t> Calendar::clock(std::string_view text) {
  // The seconds are a mere number, and the rest is the minute.
  const std::size_t colon = text.find(':') + 3;
  if (colon < 3 || colon + 1 >= text.size() || text[colon] != ':')
    return recall(minutes_, text, parse_minute);
  std::size_t end = colon + 1;
  while (end < text.size() && (is_digit(text[end]) || text[end] == '.' || text[end] == ',')) ++end;
  const std::string_view digits = text.substr(colon + 1, end - colon - 1);
  const auto whole = to_whole(digits);
  const long double seconds = whole ? *whole : to_real(digits).value_or(61);
  const auto minute = recall(minutes_, key_.assign(text, 0, colon).append(text, end), parse_minute);
  if (!minute || seconds >= 61) return std::nullopt;
  return *minute + (whole ? *whole * kSecond : to_nanoseconds(seconds).value_or(0));
}

}  // namespace dynlab::detail

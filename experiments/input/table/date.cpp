#include "experiments/input/table/date.hpp"

#include <algorithm>
#include <chrono>
#include <span>
#include <vector>

#include "experiments/core/error.hpp"
#include "experiments/core/text.hpp"
#include "experiments/input/fields.hpp"

namespace dynlab::detail {
namespace {

constexpr std::array<std::string_view, 12> kMonths{"january",   "february", "march",    "april",
                                                   "may",       "june",     "july",     "august",
                                                   "september", "october",  "november", "december"};
constexpr std::array<std::string_view, 7> kWeekdays{"monday", "tuesday",  "wednesday", "thursday",
                                                    "friday", "saturday", "sunday"};

std::optional<Nanoseconds> midnight(int year, int month, int day) {
  if (month > 12 || day > 31) return std::nullopt;
  const auto date = std::chrono::year(year) / month / day;
  if (!date.ok()) return std::nullopt;
  return Nanoseconds{std::chrono::sys_seconds(std::chrono::sys_days(date)).time_since_epoch().count()} *
         kNanosecondsPerSecond;
}

// Each step leaves `valid_` false and nothing to read if the text does not fit.
class DateParser {
 public:
  explicit DateParser(std::string_view text) : rest_(text) {}

  std::optional<Date> date() {
    if (!at_digit() && name_among(kWeekdays) != 0) gap();
    if (at_digit()) {
      number_first();
    } else {
      month_first();
    }
    if (rest_ == ".") rest_ = {};
    if (!rest_.empty() && !has_clock_) {
      require(skip("Tt:") || gap());
      date_.time_of_day = time_of_day();
    }
    if (!valid_ || !rest_.empty()) return std::nullopt;
    return date_;
  }

  std::optional<Nanoseconds> clock() {
    const Nanoseconds time = time_of_day();
    if (!valid_ || !rest_.empty()) return std::nullopt;
    return time;
  }

 private:
  void number_first() {
    auto& [first, second, third] = date_.parts;
    first = number(1, 4);
    const bool year_first = digits_ == 4;
    require(digits_ != 3);
    if (year_first && (at_digit() || (!rest_.empty() && !is_ascii(rest_[0])))) return unpunctuated();
    ordinal_ending();
    date_.separator = rest_.empty() ? ' ' : rest_[0];
    const bool punctuated = skip("-/.");
    skip(" ");
    const bool named = !at_digit();
    second = named ? month() : number(1, 2);
    // Two decimal numbers, or a number and its exponent, are no date.
    const bool alike = !rest_.empty() && rest_[0] == date_.separator;
    require(named || (punctuated && (year_first || alike)));
    if (named) {
      // Stata writes 05feb2024, but `5feb24` may be any name.
      require(gap() || skip("-/") || (!year_first && to_whole(rest_.substr(0, 4)) >= 1000U));
    } else {
      require(skip(year_first && date_.separator != '.' ? "-/" : std::string_view(&date_.separator, 1)));
      skip(" ");
    }
    third = year_first ? number(1, 2) : year();
    if (year_first || named) date_.order = year_first ? DateOrder::ymd : DateOrder::dmy;
  }

  // After the year of 20240131T090500, or of a Chinese, Japanese or Korean date.
  void unpunctuated() {
    date_.order = DateOrder::ymd;
    if (at_digit()) {
      date_.parts[1] = number(2, 2);
      date_.parts[2] = number(2, 2);
      require(rest_.starts_with('T'));
      return;
    }
    const auto mark = [&](std::string_view character, std::string_view hangul) {
      require(skip_text(character) || skip_text(hangul));
    };
    mark("\u5e74", "\ub144");
    skip(" ");
    date_.parts[1] = number(1, 2);
    mark("\u6708", "\uc6d4");
    skip(" ");
    date_.parts[2] = number(1, 2);
    mark("\u65e5", "\uc77c");
  }

  // C's `ctime` puts the time of day before the year.
  void month_first() {
    date_.order = DateOrder::mdy;
    date_.parts[0] = month();
    require(gap() || skip("-/"));
    date_.parts[1] = number(1, 2);
    ordinal_ending();
    require(gap() || skip("-/"));
    has_clock_ = rest_.substr(0, 3).find(':') != std::string_view::npos;
    if (has_clock_) date_.time_of_day = time_of_day();
    skip(" ");
    date_.parts[2] = year();
  }

  int month() {
    const int found = name_among(kMonths);
    require(found != 0);
    return found;
  }

  int year() {
    const int value = number(2, 4);
    require(digits_ != 3);
    date_.short_year = digits_ == 2;
    return value;
  }

  Nanoseconds time_of_day() {
    int hours = number(1, 2);
    const bool packed = date_.order == DateOrder::ymd && date_.separator == 0 && at_digit();
    const std::string_view colon = date_.separator == '.' ? ":." : ":";  // Finland writes 9.05
    require(packed || skip(colon));
    const int minutes = number(2, 2);
    int seconds = 0;
    int part = 0;
    if (packed ? at_digit() : skip(colon)) {
      seconds = number(2, 2);
      if (skip(".,")) part = fraction();
    }
    if (!rest_.empty()) hours = in_24_hours(hours);
    require(hours <= 23 && minutes <= 59 && seconds <= 60);
    return Nanoseconds{3600 * hours + 60 * minutes + seconds - zone_offset()} * kNanosecondsPerSecond + part;
  }

  int in_24_hours(int hours) {
    if (!skip(" ") && !skip_text("\xe2\x80\xaf")) skip_text("\xc2\xa0");
    if (rest_.size() < 2 || (rest_[1] | ' ') != 'm') return hours;
    const bool afternoon = skip("Pp");
    if (!afternoon && !skip("Aa")) return hours;
    skip("Mm");
    require(hours <= 12);
    return hours % 12 + (afternoon ? 12 : 0);
  }

  int fraction() {
    int nanoseconds = 0;
    for (int unit = kNanosecondsPerSecond / 10; at_digit(); unit /= 10) nanoseconds += unit * number(1, 1);
    return nanoseconds;
  }

  int zone_offset() {
    if (rest_.empty()) return 0;
    skip(" ");
    if (!skip("Zz") && !skip_text("UTC")) skip_text("GMT");
    const int sign = rest_.starts_with('-') ? -1 : 1;
    if (!skip("+-")) return 0;
    const int hours = number(2, 2);
    const int minutes = skip(":") || at_digit() ? number(2, 2) : 0;
    require(hours <= 23 && minutes <= 59);
    skip_text(" UTC");
    if (rest_.starts_with(" (") && rest_.ends_with(')')) rest_ = {};  // mail names the zone as well
    return sign * (3600 * hours + 60 * minutes);
  }

  // The place in the list, from 1, of the next word or of the name that it abbreviates; 0 if it has none.
  int name_among(std::span<const std::string_view> names) {
    const std::size_t length = std::find_if_not(rest_.begin(), rest_.end(), is_ascii_letter) - rest_.begin();
    if (length < 3 || length > 9) return 0;
    const std::string word = lowercase(rest_.substr(0, length));
    const auto found =
        std::find_if(names.begin(), names.end(), [&](auto name) { return name.starts_with(word); });
    if (found == names.end()) return 0;
    rest_.remove_prefix(length);
    return static_cast<int>(found - names.begin()) + 1;
  }

  void ordinal_ending() {
    if (rest_.empty() || !is_ascii_letter(rest_[0])) return;
    if (!skip_text("st") && !skip_text("nd") && !skip_text("rd")) skip_text("th");
  }

  bool gap() {
    const std::size_t length = std::min(rest_.find_first_not_of("., "), rest_.size());
    rest_.remove_prefix(length);
    return length > 0;
  }

  bool skip(std::string_view any_of) {
    if (rest_.empty() || std::find(any_of.begin(), any_of.end(), rest_[0]) == any_of.end()) return false;
    rest_.remove_prefix(1);
    return true;
  }

  bool skip_text(std::string_view text) {
    if (!rest_.starts_with(text)) return false;
    rest_.remove_prefix(text.size());
    return true;
  }

  int number(std::size_t least_digits, std::size_t most_digits) {
    int value = 0;
    for (digits_ = 0; digits_ < most_digits && at_digit(); ++digits_) {
      value = 10 * value + (rest_[0] - '0');
      rest_.remove_prefix(1);
    }
    require(digits_ >= least_digits);
    return value;
  }

  bool at_digit() const { return !rest_.empty() && is_digit(rest_[0]); }

  void require(bool condition) {
    if (condition) return;
    valid_ = false;
    rest_ = {};
  }

  std::string_view rest_;
  Date date_;
  std::size_t digits_ = 0;  // of the latest number
  bool has_clock_ = false;
  bool valid_ = true;
};

}  // namespace

DateOrder date_order_named(const std::string& name) {
  const std::vector<std::string> names{"dmy", "mdy", "ymd"};
  const auto found = std::find(names.begin(), names.end(), lowercase(name));
  if (found == names.end()) throw UsageError(unknown_name("--date-order", printable(name), names));
  return static_cast<DateOrder>(found - names.begin());
}

std::optional<Nanoseconds> Date::under(DateOrder assumed) const {
  auto [day, month, year] = parts;
  // 24-Jan-31 has its day first, unless the user says otherwise.
  const bool overruled = short_year && order == DateOrder::dmy && assumed == DateOrder::ymd;
  const DateOrder actual = overruled ? assumed : order.value_or(assumed);
  if (actual == DateOrder::mdy) std::swap(day, month);
  if (actual == DateOrder::ymd) std::swap(day, year);
  if (short_year) year += year >= 69 ? 1900 : 2000;
  const auto start = midnight(year, month, day);
  return start ? std::optional(*start + time_of_day) : std::nullopt;
}

bool Date::exists() const {
  return under(DateOrder::dmy) || under(DateOrder::mdy) || (short_year && under(DateOrder::ymd));
}

std::optional<Date> parse_date(std::string_view text) { return DateParser(text).date(); }

std::optional<Nanoseconds> parse_clock(std::string_view text) { return DateParser(text).clock(); }

std::optional<Nanoseconds> unpack_date(std::uint64_t digits) {
  constexpr std::uint64_t kLeast = 1000'00'00'00'00'00;
  if (digits < 1000'00'00) return std::nullopt;
  while (digits < kLeast) digits *= 100;
  const auto pair = [&](std::uint64_t unit) { return static_cast<int>(digits / unit % 100); };
  if (digits >= 10 * kLeast || pair(1'00'00) > 23 || pair(1'00) > 59 || pair(1) > 59) return std::nullopt;
  const auto start =
      midnight(static_cast<int>(digits / 1'00'00'00'00'00), pair(1'00'00'00'00), pair(1'00'00'00));
  if (!start) return std::nullopt;
  return *start + Nanoseconds{3600 * pair(1'00'00) + 60 * pair(1'00) + pair(1)} * kNanosecondsPerSecond;
}

}  // namespace dynlab::detail

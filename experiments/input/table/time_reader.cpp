#include "experiments/input/table/time_reader.hpp"

#include <fmt/format.h>

#include "experiments/input/limits.hpp"
#include "experiments/input/table/attributes.hpp"

namespace dynlab::detail {
namespace {

constexpr Nanoseconds kDay = Nanoseconds{86'400} * kNanosecondsPerSecond;

const char* leading_part(DateOrder order) {
  return order == DateOrder::dmy ? "day" : order == DateOrder::mdy ? "month" : "year";
}

std::string doubt_on_year(std::string_view quoted) {
  return fmt::format("{} may start with its day, month or year; say which with --date-order dmy|mdy|ymd",
                     quoted);
}

}  // namespace

TimeReader::TimeReader(const Lines& lines, const std::string& date_order, Timeline& timeline)
    : lines_(lines), timeline_(timeline) {
  if (!date_order.empty()) told_order_ = date_order_named(date_order);
}

void TimeReader::read(std::string_view cell, std::string_view clock) {
  const auto time_of_day = clock.empty() ? std::optional<Nanoseconds>(0) : parse_clock(clock);
  if (!time_of_day)
    lines_.fail(fmt::format("{} is not a time of day such as 9:05; --columns can skip it", quote(clock)));
  const auto packed = cell.size() == 8 ? unpack_date(to_whole(cell).value_or(0)) : std::nullopt;
  const auto date = parse_date(cell);
  if (!packed && !date)
    lines_.fail(fmt::format("{} is not a date to go with the time of day {}", quote(cell), quote(clock)));
  dates_ += date ? 0 : 1;
  timeline_.add((date ? date_in(cell, *date) : packed.value_or(0)) + time_of_day.value_or(0));
}

void TimeReader::read_later_clock(std::string_view cell, std::string_view clock) {
  const Nanoseconds earlier = timeline_.last();
  read(cell, clock);
  if (timeline_.last() < earlier) timeline_.set(timeline_.size() - 1, timeline_.last() + kDay);
}

void TimeReader::add_beginning() {
  ++beginnings_;
  timeline_.add(Nanoseconds{INT64_MIN} * kNanosecondsPerSecond);
}

Nanoseconds TimeReader::time_in(std::string_view cell) {
  if (cell.starts_with('{')) {
    const auto value = time_attribute(cell);
    if (!value) lines_.fail(fmt::format("the attributes {} hold no time", quote(cell)));
    cell = value.value_or("");
  }
  const auto date = parse_date(cell);
  if (date) return date_in(cell, *date);
  const auto clock = cell.find(':') == std::string_view::npos ? std::nullopt : parse_clock(cell);
  if (!clock) return number_in(cell);
  ++dates_;
  remember(dateless_, cell);
  return *clock;
}

Nanoseconds TimeReader::number_in(std::string_view cell) {
  const auto number = to_real(cell);
  const auto time = number ? to_nanoseconds(*number) : std::nullopt;
  if (cell.empty()) lines_.fail("the time is empty; --columns can skip the times");
  if (!time) {
    lines_.fail(
        fmt::format("the time {} is neither a number nor a date such as 2024-01-31T12:00:00, 31.01.2024 or 5 "
                    "Feb 2024; --columns can skip it",
                    quote(cell)));
  }
  const std::size_t comma = cell.find(',');
  if (comma != std::string_view::npos && cell.size() - comma == 4 && comma <= 3) {
    lines_.fail(fmt::format("the comma in the time {} may mark decimals or thousands; write it without",
                            quote(cell)));
  }
  if (cell.size() <= 11 && cell.find("E+") != std::string_view::npos) remember(rounded_, cell);
  return *time;
}

Nanoseconds TimeReader::date_in(std::string_view cell, const Date& date) {
  ++dates_;
  if (date.short_year) remember(short_year_, cell);
  if (!date.order && !told_order_) return date_of_open_order(cell, date);
  const DateOrder order = told_order_.value_or(DateOrder::dmy);
  if (const auto time = date.under(order)) return *time;
  require_existence(cell, date);
  if (!told_order_)
    lines_.fail(
        fmt::format("{} is a date only with the year first; say so with --date-order ymd", quote(cell)));
  lines_.fail(fmt::format("{} is no date with the {} first, as --date-order has it", quote(cell),
                          leading_part(order)));
}

Nanoseconds TimeReader::date_of_open_order(std::string_view cell, const Date& date) {
  const auto day_first = date.under(DateOrder::dmy);
  const auto month_first = date.under(DateOrder::mdy);
  if (!day_first && !month_first) require_existence(cell, date);
  // With dashes, two digits in front are as likely a year.
  if (date.short_year && (date.separator == '-' || (!day_first && !month_first)))
    lines_.fail(doubt_on_year(quote(cell)));
  year_may_lead_ = year_may_lead_ && date.short_year && date.under(DateOrder::ymd);
  if (year_may_lead_) {
    first_parts_.set(date.parts[0]);
    last_parts_.set(date.parts[2]);
  }
  if (day_first && month_first) {
    if (!shown_order_ && *day_first != *month_first) {
      remember(first_doubt_, cell);
      append(doubts_,
             {static_cast<std::uint32_t>(timeline_.size()),
              static_cast<std::int32_t>((*month_first - *day_first) / kDay)},
             lines_);
    }
    return shown_order_ == DateOrder::mdy ? *month_first : *day_first;
  }
  const DateOrder order = day_first ? DateOrder::dmy : DateOrder::mdy;
  if (shown_order_ && *shown_order_ != order) {
    lines_.fail(fmt::format(
        "{} has the {} first, but {} in line {} has the {} first; one --date-order must fit all dates",
        quote(cell), leading_part(order), order_shown_by_.quoted, order_shown_by_.line,
        leading_part(*shown_order_)));
  }
  shown_order_ = order;
  remember(order_shown_by_, cell);
  return day_first.value_or(month_first.value_or(0));
}

void TimeReader::require_existence(std::string_view cell, const Date& date) const {
  if (!date.exists()) lines_.fail(fmt::format("the calendar has no day {}", quote(cell)));
}

void TimeReader::remember(Witness& witness, std::string_view cell) const {
  if (witness.line == 0) witness = {lines_.number(), quote(cell)};
}

void TimeReader::settle(std::vector<std::string>& notes) {
  // A table rarely has more years than days of the month.
  if (year_may_lead_ && last_parts_.count() > first_parts_.count())
    lines_.fail_at(short_year_.line, doubt_on_year(short_year_.quoted));
  if (!shown_order_ && !doubts_.empty()) {
    lines_.fail_at(
        first_doubt_.line,
        fmt::format(
            "no date shows whether {} has the day or the month first; say which with --date-order dmy|mdy",
            first_doubt_.quoted));
  }
  if (shown_order_ == DateOrder::mdy) {
    for (const auto [position, days] : doubts_) timeline_.set(position, timeline_[position] + days * kDay);
  }
  const auto note = [&](const Witness& witness, std::string_view text) {
    if (witness.line != 0)
      notes.push_back(lines_.locate(witness.line, fmt::format("{} {}", witness.quoted, text)));
  };
  note(order_shown_by_, fmt::format("shows that the dates have the {} first",
                                    leading_part(shown_order_.value_or(DateOrder::dmy))));
  note(short_year_, fmt::format("has a year of two digits, read as one of 1969 to 2068{}",
                                shown_order_ ? "; if it comes first, use --date-order ymd" : ""));
  note(dateless_, "has no date, so all such times are taken to be of one day");
  if (const std::size_t numbers = timeline_.size() - dates_ - beginnings_; saw_dates() && numbers > 0) {
    notes.push_back(lines_.locate(
        0,
        fmt::format("{} of the times are numbers among dates, and are read as seconds since 1970", numbers)));
  }
  note(rounded_, "looks rounded by a spreadsheet; times that have become equal keep the order of their rows");
}

}  // namespace dynlab::detail

// The times of the updates, and sorting by them.
#pragma once

#include <bit>
#include <cmath>

#include "experiments/core/text.hpp"
#include "experiments/input/limits.hpp"
#include "experiments/input/table/calendar.hpp"

namespace dynlab::detail {

class Timeline {
 public:
  /// `date_order` is the option's value.
  Timeline(const Lines& lines, const std::string& date_order) : lines_(lines) {
    if (!date_order.empty())
      orders_ = 1U << (std::ranges::find(kDateOrders, lowercase(date_order)) - kDateOrders.begin());
  }

  /// Adds the time of the next update. Its time of day may be in a cell of its own.
  void read(std::string_view cell, std::string_view clock) {
    const auto whole = to_whole(cell);
    if (whole && *whole <= INT64_MAX && clock.empty()) return add_number(Nanoseconds{*whole} * kSecond);
    read_other(cell, clock);
  }
  void add(Nanoseconds time) { append(stamps_, stamp(time, size()), lines_); }

  /// After the last row, which may be the one that shows the order of day and month. Throws UsageError.
  void settle() {
    if (dated_ && numbered_)
      lines_.fail_at(0, "some times are dates and some are numbers; write all in one way");
    if (open_.empty()) return;
    // Any 31/01/24 may have its year first, so that reading counts only if it spans less time.
    const auto span = [&](int order) {
      const auto [first, last] = std::ranges::minmax(open_, {}, [&](auto& date) { return date.days[order]; });
      return last.days[order] - first.days[order];
    };
    if (orders_ > 4 && span(2) >= span(first_order())) orders_ -= 4;
    for (const OpenDate& date : open_) {
      const auto day = agreed_day(date.days);
      if (!day)
        lines_.fail_at(0, "no date shows the order in {}; use --date-order {} or --date-order {}",
                       quote(first_open_), kDateOrders[first_order()], orders_ > 4 ? "ymd" : "mdy");
      set(date.position, (*this)[date.position] + *day * kDay);
    }
  }

  void release() { stamps_ = std::vector<Nanoseconds>(); }
  bool dated() const { return dated_; }
  std::size_t size() const { return stamps_.size(); }
  Nanoseconds operator[](std::size_t i) const { return stamps_[i] >> 32; }
  Nanoseconds last() const { return (*this)[size() - 1]; }
  void set(std::size_t i, Nanoseconds time) { stamps_[i] = stamp(time, i); }

  /// Sorts itself and `updates`, which has one entry for each time; equal times keep their order.
  void sort(std::vector<Update>& updates) {
    if (std::is_sorted(stamps_.begin(), stamps_.end())) return;
    std::sort(stamps_.begin(), stamps_.end());
    std::vector<Update> sorted;
    reserve_checked(sorted, updates.size(), lines_);
    for (const Nanoseconds each : stamps_) sorted.push_back(updates[static_cast<std::uint32_t>(each)]);
    updates = std::move(sorted);
  }

 private:
  struct OpenDate {
    std::uint32_t position;
    std::array<std::int32_t, 3> days;
  };

  // The time in the upper 96 bits and the position in the file below, so that any sort is stable.
  static Nanoseconds stamp(Nanoseconds time, std::size_t position) {
    return time * (Nanoseconds{1} << 32) + position;
  }

  void add_number(Nanoseconds time) {
    numbered_ = true;
    add(time);
  }

  int first_order() const { return std::countr_zero(orders_ | 4); }
  // Empty if the orders that remain give different days.
  std::optional<std::int32_t> agreed_day(const std::array<std::int32_t, 3>& days) const {
    const std::int32_t day = days[first_order()];
    if (((orders_ & 2) != 0 && days[1] != day) || ((orders_ & 4) != 0 && days[2] != day)) return std::nullopt;
    return day;
  }

  void read_other(std::string_view cell, std::string_view clock) {
    const bool may_be_number = clock.empty() && cell.find(':') == cell.npos;
    if (const auto time = to_nanoseconds(may_be_number ? to_real(cell).value_or(NAN) : NAN)) {
      if (cell.size() >= 5 && cell.size() <= 7 && cell.end()[-4] == ',')
        lines_.fail("the comma in the time {} may mark decimals or thousands; write it without", quote(cell));
      return add_number(*time);
    }
    Date date = calendar_.date(cell);
    if (date.orders == 0 && clock.empty())
      std::tie(date.orders, clock) = std::pair(7, cell);  // all of one day
    const auto time_of_day = clock.empty() ? date.clock : calendar_.clock(clock);
    if (cell.empty() || date.orders == 0 || !time_of_day)
      lines_.fail(
          "the time {} is neither a number nor a date such as 2024-01-31 12:00, 31.01.2024 or 5 Feb 2024; "
          "write it so, or skip its column with --columns",
          quote(time_of_day ? cell : clock));
    if ((orders_ &= date.orders) == 0)
      lines_.fail("{} has another order of day and month than --date-order or the dates above", quote(cell));
    dated_ = true;
    if (const auto day = agreed_day(date.days)) return add(*day * kDay + *time_of_day);
    if (open_.empty()) first_open_ = cell;
    append(open_, {static_cast<std::uint32_t>(size()), date.days}, lines_);
    add(*time_of_day);
  }

  const Lines& lines_;
  Calendar calendar_;
  std::vector<Nanoseconds> stamps_;
  unsigned orders_ = 7;  // that fit all dates so far
  std::vector<OpenDate> open_;
  std::string first_open_;
  bool dated_ = false;
  bool numbered_ = false;
};

/// Deletes each edge `--expire` after its latest insertion, ahead of the updates of that same moment. The
/// timeline must be sorted. `name` is that of its column.
void expire_edges(Sequence& sequence, Timeline& timeline, std::string_view name, bool directed,
                  const ReadOptions& options, const Lines& lines);

/// Each deletion in `updates` ends the insertion just before it. Sorts them so that an edge exists for as
/// long as any of its rows says so.
void order_spells(std::vector<Update>& updates, Timeline& timeline, const Lines& lines);

}  // namespace dynlab::detail

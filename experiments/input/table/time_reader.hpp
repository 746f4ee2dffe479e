// Reads the cells that hold times, and decides what only the whole column shows: the order of day and month.
#pragma once

#include <bitset>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "experiments/input/fields.hpp"
#include "experiments/input/table/date.hpp"
#include "experiments/input/table/timeline.hpp"

namespace dynlab::detail {

class TimeReader {
 public:
  /// `date_order` is the option's value.
  TimeReader(const Lines& lines, const std::string& date_order, Timeline& timeline);

  /// Adds the time in `cell` to the timeline.
  void read(std::string_view cell) {
    const auto whole = to_whole(cell);
    timeline_.add(whole && *whole <= INT64_MAX ? Nanoseconds{*whole} * kNanosecondsPerSecond : time_in(cell));
  }

  /// The same for a date with its time of day in another cell.
  void read(std::string_view cell, std::string_view clock);

  /// The same, but on the next day if it would be before the latest time.
  void read_later_clock(std::string_view cell, std::string_view clock);

  /// Adds a time before all others.
  void add_beginning();

  /// Corrects the dates that were read before their order was known. Throws UsageError if it still is not.
  void settle(std::vector<std::string>& notes);

  bool saw_dates() const { return dates_ > 0; }

 private:
  // A cell that is worth a message.
  struct Witness {
    std::uint64_t line = 0;
    std::string quoted;
  };
  // Read with the day first.
  struct Doubt {
    std::uint32_t position;
    std::int32_t days_if_month_first;
  };

  Nanoseconds time_in(std::string_view cell);
  Nanoseconds number_in(std::string_view cell);
  Nanoseconds date_in(std::string_view cell, const Date& date);
  Nanoseconds date_of_open_order(std::string_view cell, const Date& date);
  void require_existence(std::string_view cell, const Date& date) const;
  void remember(Witness& witness, std::string_view cell) const;

  const Lines& lines_;
  Timeline& timeline_;
  std::optional<DateOrder> told_order_;
  std::optional<DateOrder> shown_order_;
  std::vector<Doubt> doubts_;
  Witness order_shown_by_;
  Witness first_doubt_;
  Witness short_year_;
  Witness rounded_;
  Witness dateless_;
  std::size_t dates_ = 0;  // times of day included
  std::size_t beginnings_ = 0;
  // Of dates such as 24/02/06, for as long as all may have the year first.
  bool year_may_lead_ = true;
  std::bitset<100> first_parts_;
  std::bitset<100> last_parts_;
};

}  // namespace dynlab::detail

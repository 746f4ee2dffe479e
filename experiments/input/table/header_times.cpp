#include "experiments/input/table/header_times.hpp"

#include <algorithm>

namespace dynlab::detail {
namespace {

class TimeFinder : NamedColumns {
 public:
  explicit TimeFinder(const NamedColumns& table) : NamedColumns(table) {}

  Columns find() {
    find_interval();
    const std::size_t time = first([&](auto i) { return is_time(i); });
    const auto try_first = [&](auto test) {
      if (!columns_.has(Role::time)) assign_first(Role::time, test);
    };
    // `response_time` gives way to `timestamp`.
    if (time != kNoColumn && !means(time, Meaning::stamp) && !survey_[time].epochs && !survey_[time].dates) {
      try_first([&](auto i) { return is_time(i) && means(i, Meaning::stamp); });
    }
    try_first([&](auto i) { return i == time; });
    try_first([&](auto i) {
      return means(i, Meaning::moment, Meaning::start) && survey_[i].times() && !survey_[i].operations;
    });
    try_first([&](auto i) { return is_leading_time(i); });
    find_clock(Role::time, Role::clock);
    find_clock(Role::end, Role::end_clock);
    if (columns_.has(Role::clock) && !columns_.has(Role::end) && means(columns_[Role::clock], Meaning::start))
      assign_first(Role::end, [&](auto i) { return means(i, Meaning::end) && survey_[i].clocks; });
    try_first([&](auto i) { return means(i, Meaning::stamp) && survey_[i].clocks; });
    return columns_;
  }

 private:
  bool is_time(std::size_t i) const {
    return means(i, Meaning::time) && !survey_[i].cells.empty() && !survey_[i].clocks;
  }

  // Beside a `source`, it takes both the name and the cells to show that the rows are meant to be in this
  // order.
  bool is_leading_time(std::size_t i) const {
    if (i > std::min(columns_[Role::u], columns_[Role::v])) return false;
    const bool period = means(i, Meaning::period);
    if (means(columns_[Role::u], Meaning::source))
      return period && (survey_[i].dates || survey_[i].ascending);
    return survey_[i].dates || (period && survey_[i].numbers);
  }

  void find_interval() {
    const auto named = [&](std::string_view name) {
      return first([&](auto i) { return names_[i].text() == name && !survey_[i].text; });
    };
    const bool from_to = named("from") != kNoColumn && named("to") != kNoColumn;
    // The ends of the first rows may all be open.
    const std::size_t end = from_to ? named("to") : first([&](auto i) {
      const bool flag = means(i, Meaning::gone) && survey_[i].operations;
      return means(i, Meaning::end) && !flag && !survey_[i].clocks && may_hold_times(survey_[i], is_open_end);
    });
    if (end == kNoColumn) return;
    std::size_t start = from_to ? named("from") : first([&](auto i) {
      return means(i, Meaning::start) && !survey_[i].cells.empty() &&
             may_hold_times(survey_[i], is_open_start);
    });
    if (start == kNoColumn) start = first([&](auto i) { return i != end && is_time(i); });
    if (start == kNoColumn || mostly_above(survey_[start], survey_[end])) return;
    columns_.assign(Role::time, start);
    columns_.assign(Role::end, end);
  }

  // Then the two are no interval, whatever their names; a few such rows are an error later.
  static bool mostly_above(const ColumnSurvey& starts, const ColumnSurvey& ends) {
    if (!starts.numbers || !ends.numbers || starts.cells.size() != ends.cells.size()) return false;
    std::size_t above = 0;
    std::size_t closed = 0;
    for (std::size_t i = 0; i < starts.cells.size(); ++i) {
      if (may_be_open_end(ends.cells[i])) continue;
      ++closed;
      above += to_real(starts.cells[i]) > to_real(ends.cells[i]) ? 1 : 0;
    }
    return closed == 0 || 2 * above > closed;
  }

  static bool may_hold_times(const ColumnSurvey& column, bool (*is_open)(std::string_view)) {
    return !column.text || std::any_of(column.cells.begin(), column.cells.end(), is_open);
  }

  void find_clock(Role date, Role clock) {
    if (!columns_.has(date)) return;
    const ColumnSurvey& dates = survey_[columns_[date]];
    if (dates.cells.empty() || dates.cells[0].find(':') != std::string_view::npos) return;
    if (dates.numbers && !(dates.epochs && dates.cells[0].size() == 8)) return;
    // The last of these is for `start_time,end_time,date`.
    for (const std::size_t beside : {columns_[date] + 1, columns_[date] - 1, columns_[date] - 2}) {
      if (beside >= names_.size() || !survey_[beside].clocks || columns_.uses(beside)) continue;
      if (beside + 2 == columns_[date] && !(clock == Role::clock && means(beside, Meaning::start))) continue;
      if (clock == Role::clock && means(beside, Meaning::end)) continue;
      // Other such columns hold durations.
      if (means(beside, Meaning::time, Meaning::clock, Meaning::start, Meaning::end))
        return columns_.assign(clock, beside);
    }
  }
};

}  // namespace

Columns with_named_times(const NamedColumns& table) { return TimeFinder(table).find(); }

}  // namespace dynlab::detail

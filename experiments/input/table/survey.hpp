// What some rows of a table show about each column.
#pragma once

#include <bit>
#include <cmath>
#include <set>

#include "experiments/input/fields.hpp"
#include "experiments/input/table/calendar.hpp"
#include "experiments/input/table/vocabulary.hpp"

namespace dynlab::detail {

using Cells = std::vector<std::string>;

/// Short ones such as `1.2.10` are more likely names.
inline bool is_date(std::string_view cell, Calendar& calendar) {
  return (cell.size() >= 8 || cell.find('/') != cell.npos) && !to_real(cell) &&
         calendar.date(cell).orders != 0;
}

inline bool is_value(std::string_view cell, Calendar& calendar) {
  return (to_real(cell) && !cell.ends_with(',')) || is_date(cell, calendar);
}

/// As a spreadsheet shortens a long number.
inline bool is_rounded(std::string_view cell) {
  return cell.size() <= 11 && cell.find("E+") != cell.npos && to_real(cell) >= 1e11;
}

/// Each flag speaks of the cells that are not missing, and is false if there are none.
struct Column {
  Column() = default;
  Column(const std::vector<Cells>& rows, std::size_t column, std::string plain) : name(std::move(plain)) {
    for (const Cells& row : rows) cells.push_back(column < row.size() ? row[column] : "");
    for (const std::string& cell : cells) {
      if (cell == "-" || !is_unbounded(cell)) distinct.insert(cell);
    }
    const auto all = [&](auto test) { return !distinct.empty() && std::ranges::all_of(distinct, test); };
    Calendar calendar;
    numbers = all(is_real);
    dates = all([&](auto& cell) { return is_date(cell, calendar); });
    clocks = !numbers && all([&](auto& cell) { return calendar.clock(cell).has_value(); });
    operations = all([](auto& cell) { return operation_named(cell).has_value(); }) && count(false) > 0;
    digits = std::ranges::any_of(distinct, has_digit);
    if (!numbers && !dates) return;

    unsigned orders = 7;
    for (const std::string& cell : distinct) orders &= dates ? calendar.date(cell).orders : 7;
    for (const std::string& cell : cells) {
      const Date date = dates ? calendar.date(cell) : Date();
      const long double time = date.days[std::countr_zero(orders | 4)] * 86'400.0L + date.clock / 1e9L;
      values.push_back(!distinct.contains(cell) ? NAN : dates ? time : to_real(cell).value_or(0));
      least = std::fmin(least, values.back());
      most = std::fmax(most, values.back());
      fractions |= numbers && values.back() > std::floor(values.back());
    }
    ascending = std::ranges::is_sorted(values) && least < most;
    // Seconds since 1970 from 1973 on, or finer units, or dates such as 20240131: large, and close together.
    epochs = numbers && (least >= 1e8 || (least >= 1900'01'01 && most < 2100'00'00)) && most < 2 * least;
  }

  bool is(Word word) const { return is_a(word, name); }
  bool times() const { return numbers || dates; }
  /// The rows that insert or delete, in at least this spelling.
  std::size_t count(bool deletions, Spelling weakest = Spelling::number) const {
    return std::ranges::count_if(cells, [&](const std::string& cell) {
      const auto operation = operation_named(cell);
      return operation && operation->deletes == deletions && operation->spelling >= weakest;
    });
  }

  std::string name;  ///< plain; empty without a header
  Cells cells;       ///< one for each row
  std::set<std::string> distinct;
  std::vector<long double> values;  ///< of numbers and dates, one for each row; NaN where there is none
  long double least = NAN;
  long double most = NAN;
  bool digits = false;  ///< in any cell
  bool numbers = false;
  bool fractions = false;
  bool epochs = false;
  bool ascending = false;
  bool dates = false;
  bool clocks = false;
  bool operations = false;  ///< with an insertion among them
};

using Survey = std::vector<Column>;

inline Survey survey_of(const std::vector<Cells>& rows, const Cells& names, std::size_t width) {
  Survey survey;
  for (std::size_t i = 0; i < width; ++i)
    survey.emplace_back(rows, i, i < names.size() ? plain_name(names[i]) : "");
  return survey;
}

}  // namespace dynlab::detail

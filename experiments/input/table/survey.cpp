#include "experiments/input/table/survey.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "experiments/input/table/date.hpp"

namespace dynlab::detail {
namespace {

// `1.2.10` is more likely a name.
bool is_surely_date(std::string_view cell) {
  const auto date = parse_date(cell);
  return date && date->exists() &&
         (!date->short_year || date->order || date->separator == '/' || cell.size() >= 8);
}

bool is_packed_date(std::string_view cell) {
  return cell.size() == 8 && (cell.starts_with("19") || cell.starts_with("20")) &&
         unpack_date(to_whole(cell).value_or(0));
}

bool is_interval_under(DateOrder order, const ColumnSurvey& starts, const ColumnSurvey& ends) {
  const auto time = [&](std::string_view cell) -> std::optional<Nanoseconds> {
    const auto date = parse_date(cell);
    if (date.has_value() != starts.dates) return std::nullopt;
    return date ? date->under(order) : to_time(cell);
  };
  std::vector<Nanoseconds> first;
  std::vector<Nanoseconds> last;
  for (std::size_t row = 0; row < ends.by_row.size(); ++row) {
    if (is_open_end(ends.by_row[row])) continue;
    const auto start = time(starts.by_row[row]);
    const auto end = time(ends.by_row[row]);
    if (!start || !end || *start > *end) return false;
    first.push_back(*start);
    last.push_back(*end);
  }
  if (first == last) return false;
  if (starts.dates) return true;
  // A weight is below a time too, but far below.
  std::sort(first.begin(), first.end());
  const Nanoseconds first_end = *std::min_element(last.begin(), last.end());
  if (starts.epochs || starts.ascending) return first_end <= 2 * first.back();
  return starts.distinct > 5 && first_end <= first[first.size() / 2];
}

}  // namespace

ColumnSurvey::ColumnSurvey(Fields all) : by_row(std::move(all)), cells(by_row) {
  std::erase(cells, "");
  if (cells.empty()) return;
  distinct = std::set(cells.begin(), cells.end()).size();
  std::vector<long double> values;
  std::size_t date_count = 0;
  operations = clocks = true;
  for (const std::string_view cell : cells) {
    if (const auto value = to_real(cell)) values.push_back(*value);
    date_count += is_surely_date(cell) ? 1 : 0;
    clocks = clocks && parse_clock(cell);
    const auto operation = operations ? operation_named(cell) : std::nullopt;
    operations = operation.has_value();
    if (!operation) continue;
    (operation->deletes ? deletions : insertions) = true;
    spelling = std::min(spelling, operation->spelling);
  }
  dates = date_count == cells.size();
  text = 2 * (values.size() + date_count) < cells.size();
  numbers = values.size() == cells.size();
  if (!numbers) return;
  wholes = all_whole(cells);
  fractions =
      std::any_of(values.begin(), values.end(), [](auto value) { return value != std::floor(value); });
  epochs = *std::min_element(values.begin(), values.end()) >= kEarliestEpoch ||
           std::all_of(cells.begin(), cells.end(), is_packed_date);
  ascending = std::is_sorted(values.begin(), values.end()) && values.front() < values.back();
  const auto skips = [](auto value, auto next) { return next != value + 1; };
  counts_rows =
      wholes && values[0] <= 1 && std::adjacent_find(values.begin(), values.end(), skips) == values.end();
}

bool ColumnSurvey::has(std::string_view cell) const {
  return std::find(cells.begin(), cells.end(), cell) != cells.end();
}

double overlap(const ColumnSurvey& one, const ColumnSurvey& other) {
  std::set<std::string_view> all(one.cells.begin(), one.cells.end());
  const std::set<std::string_view> others(other.cells.begin(), other.cells.end());
  const std::size_t sum = all.size() + others.size();
  all.insert(others.begin(), others.end());
  return all.empty() ? 0 : 1.0 * (sum - all.size()) / all.size();
}

bool alike(const ColumnSurvey& one, const ColumnSurvey& other) {
  return one.could_be_ids() && other.could_be_ids() && one.text == other.text;
}

bool looks_like_interval(const ColumnSurvey& starts, const ColumnSurvey& ends) {
  return starts.times() && !starts.operations &&
         (is_interval_under(DateOrder::dmy, starts, ends) || is_interval_under(DateOrder::mdy, starts, ends));
}

Survey::Survey(const std::vector<Fields>& rows) {
  std::vector<Fields> columns;
  for (std::size_t at = 0; at < rows.size(); ++at) {
    const Fields& row = rows[at];
    narrowest_ = std::min(narrowest_, row.size());
    columns.resize(std::max(columns.size(), row.size()), Fields(rows.size()));
    for (std::size_t column = 0; column < row.size(); ++column) columns[column][at] = row[column];
  }
  for (Fields& cells : columns) columns_.emplace_back(std::move(cells));
}

}  // namespace dynlab::detail

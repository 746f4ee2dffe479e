#include "experiments/input/table/survey.hpp"

#include <algorithm>
#include <cmath>

#include "experiments/input/table/date.hpp"

namespace dynlab::detail {
namespace {

// `1.2.10` is more likely a name.
bool is_surely_date(std::string_view cell) {
  const auto date = parse_date(cell);
  return date && date->exists() &&
         (!date->short_year || date->order || date->separator == '/' || cell.size() >= 8);
}

}  // namespace

ColumnSurvey::ColumnSurvey(Fields filled) : cells(std::move(filled)) {
  if (cells.empty()) return;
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
  epochs = *std::min_element(values.begin(), values.end()) >= 1e8;
  ascending = std::is_sorted(values.begin(), values.end()) && values.front() < values.back();
  const auto skips = [](auto value, auto next) { return next != value + 1; };
  counts_rows =
      wholes && values[0] <= 1 && std::adjacent_find(values.begin(), values.end(), skips) == values.end();
}

bool ColumnSurvey::has(std::string_view cell) const {
  return std::find(cells.begin(), cells.end(), cell) != cells.end();
}

Survey::Survey(const std::vector<Fields>& rows) {
  std::vector<Fields> columns;
  for (const Fields& row : rows) {
    narrowest_ = std::min(narrowest_, row.size());
    columns.resize(std::max(columns.size(), row.size()));
    for (std::size_t column = 0; column < row.size(); ++column) {
      if (!row[column].empty()) columns[column].push_back(row[column]);
    }
  }
  for (Fields& cells : columns) columns_.emplace_back(std::move(cells));
}

}  // namespace dynlab::detail

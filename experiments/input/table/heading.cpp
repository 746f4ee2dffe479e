#include "experiments/input/table/heading.hpp"

#include <algorithm>
#include <map>

#include "experiments/input/table/date.hpp"
#include "experiments/input/table/header.hpp"

namespace dynlab::detail {
namespace {

constexpr std::size_t kMaxTitles = 8;

bool is_value(std::string_view field) {
  const auto date = parse_date(field);
  return date ? date->exists() : to_real(field).has_value();
}

bool starts_with_numbers(const Fields& row) { return row.size() >= 2 && to_real(row[0]) && to_real(row[1]); }

// The most common width; of equally common ones, that of a row of numbers, or else the first.
std::size_t usual_width(const std::vector<Fields>& rows) {
  std::map<std::size_t, std::size_t> votes;
  for (const Fields& row : rows) votes[row.size()] += starts_with_numbers(row) ? 3 : row.size() < 2 ? 0 : 2;
  std::size_t best = rows[0].size();
  for (const Fields& row : rows) best = votes[row.size()] > votes[best] ? row.size() : best;
  return best;
}

// A row of words over a column of numbers, dates or operations.
bool heads_values(const std::vector<Fields>& rows, std::size_t at) {
  const Fields& row = rows[at];
  if (at + 1 == rows.size() || std::any_of(row.begin(), row.end(), is_value)) return false;
  for (std::size_t column = 0; column < row.size(); ++column) {
    if (column > 0 && row[column].empty()) continue;
    const bool operations =
        ColumnName(row[column]).means(Meaning::operation, Meaning::category, Meaning::sign);
    const auto has_value = [&](const Fields& below) {
      if (column >= below.size()) return false;
      const auto operation = operation_named(below[column]);
      const bool plain = operation && operation->spelling > Spelling::hint && row.size() > 2 &&
                         !operation_named(row[column]);
      return is_value(below[column]) || (operations && operation) || plain;
    };
    const std::size_t values = std::count_if(rows.begin() + at + 1, rows.end(), has_value);
    if (has_value(rows[at + 1]) && 10 * values >= 9 * (rows.size() - at - 1)) return true;
  }
  return false;
}

// `gene1 gene2` is an edge if `gene3` follows, and `head tail` if `head` does.
bool recurs_below(const std::vector<Fields>& rows, std::size_t at) {
  const auto resembles = [](std::string_view name, std::string_view cell) {
    if (name.empty() || name == cell) return !name.empty();
    const std::string_view stem = name.substr(0, name.size() - 1);
    if (stem.empty() || cell.size() < name.size() || !cell.starts_with(stem)) return false;
    return is_digit(name.back()) ? is_digit(cell[stem.size()])
                                 : cell.size() == name.size() && !is_digit(cell.back());
  };
  return std::any_of(rows.begin() + at + 1, rows.end(), [&](const Fields& below) {
    return std::find_first_of(rows[at].begin(), rows[at].end(), below.begin(), below.end(), resembles) !=
           rows[at].end();
  });
}

// pandas calls columns without names 0, 1 and so on.
bool may_number_the_columns(const std::vector<Fields>& rows, std::size_t at) {
  const Fields& row = rows[at];
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (to_whole(row[i]) != i) return false;
  }
  if (row.size() > 2) return true;
  return at + 1 < rows.size() && std::none_of(rows.begin() + at + 1, rows.end(), [&](const Fields& below) {
           return below.size() < 2 || std::find_first_of(below.begin(), below.begin() + 2, row.begin(),
                                                         row.begin() + 2) != below.begin() + 2;
         });
}

// An edge whose unused cells are empty, or hold text with blanks, is as wide as it likes.
bool is_like_the_edges(const std::vector<Fields>& rows, std::size_t at) {
  const Fields& row = rows[at];
  const Fields& next = rows[at + 1];
  for (std::size_t i = 1; i + 1 < std::min({row.size(), next.size(), std::size_t{4}}); ++i) {
    const bool same_lead = is_value(row[0]) || operation_named(row[0]);
    if (same_lead && to_whole(row[i]) && to_whole(row[i + 1]) && to_whole(next[i]) && to_whole(next[i + 1]))
      return true;
  }
  return false;
}

// Such as `,0,1`, which pandas writes for columns that have no names.
bool numbers_the_columns(const Fields& row) {
  const auto first =
      std::find_if(row.begin(), row.end(), [](auto name) { return !ColumnName(name).means(Meaning::index); });
  if (first == row.begin() || row.end() - first < 2 || to_whole(*first).value_or(2) > 1) return false;
  const auto skips = [](auto name, auto next) { return to_whole(next) != to_whole(name).value_or(0) + 1; };
  return std::adjacent_find(first, row.end(), skips) == row.end();
}

}  // namespace

Heading guess_heading(const std::vector<Fields>& rows) {
  const std::size_t width = usual_width(rows);
  for (std::size_t at = 0; at < rows.size() && at <= kMaxTitles; ++at) {
    if (names_both_ends(rows[at])) return {at, true};
    if (starts_with_numbers(rows[at])) return {at, false, may_number_the_columns(rows, at)};
    const bool names_ends = suggests_ends(rows[at]) == Pairing::ends;
    const bool names_only =
        std::all_of(rows[at].begin(), rows[at].end(), [](auto name) { return ColumnName(name).is_known(); });
    if (at + 1 == rows.size()) return {at, names_ends && names_only};
    if (numbers_the_columns(rows[at]) && !rows[at + 1].empty() && !rows[at + 1][0].empty()) return {at, true};
    if (rows[at].size() != width) {
      // A header may be wider than rows that end in empty cells, or narrower than rows of features.
      if (names_ends && (rows[at].size() > 2 || names_only) && heads_values(rows, at) && !is_prose(rows[at]))
        return {at, true};
      if (is_like_the_edges(rows, at)) return {at, false};
      continue;
    }
    if (heads_values(rows, at)) return {at, true};
    // As wide as the data, so a title only if a header row that is beyond doubt follows.
    if (names_both_ends(rows[at + 1]) && heads_values(rows, at + 1)) continue;
    const bool recurs = recurs_below(rows, at);
    if (!recurs && (names_ends || (names_only && rows[at].size() > 2))) return {at, true};
    return {at, false,
            names_ends || (!recurs && (names_only || suggests_ends(rows[at]) == Pairing::letters))};
  }
  return {};
}

}  // namespace dynlab::detail

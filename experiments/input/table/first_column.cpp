#include "experiments/input/table/first_column.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace dynlab::detail {
namespace {

bool looks_like_times(const ColumnSurvey& first, const ColumnSurvey& u, const ColumnSurvey& v) {
  constexpr double kLeastOverlap = 0.15;
  if (!alike(u, v) || (v.operations && !u.operations && !first.epochs && !first.fractions)) return false;
  if (u.text) return first.fractions || first.epochs || first.ascending;
  if (first.fractions || (first.epochs && !u.epochs && !v.epochs)) return true;
  if (!first.ascending || u.epochs != v.epochs || first.cells.size() < 3) return false;
  const auto below_first = [&](const ColumnSurvey& ids) {
    return std::all_of(ids.cells.begin(), ids.cells.end(),
                       [&](auto id) { return to_real(id) < to_real(first.cells[0]); });
  };
  const double shared = overlap(u, v);
  return (shared >= kLeastOverlap && shared > 2 * overlap(first, u)) || (below_first(u) && below_first(v));
}

// In a path, the second column counts too.
bool looks_like_index(const ColumnSurvey& first, const ColumnSurvey& u, const ColumnSurvey& v) {
  const auto is_next = [](auto one, auto next) { return to_whole(next) == to_whole(one).value_or(0) + 1; };
  return first.counts_rows && first.cells.size() >= 3 && alike(u, v) && u.epochs == v.epochs &&
         (u.operations || !v.operations) &&
         !std::equal(first.cells.begin(), first.cells.end(), u.cells.begin(), u.cells.end(), is_next);
}

// What stands between the first column and the ends; `u` if nothing does.
Role role_of_second(const Survey& survey) {
  const ColumnSurvey& second = survey[1];
  if (!alike(survey[2], survey[3]) || survey[3].operations || survey[3].epochs) return Role::u;
  if (second.operations && second.insertions && !survey[2].operations) return Role::op;
  if (survey[0].epochs && second.epochs && never_above(survey[0], second)) return Role::end;
  return second.text && !survey[2].text ? Role::skip : Role::u;
}

}  // namespace

std::string FirstColumnDoubt::note() const {
  return fmt::format("the first column is read as vertices, but it {}; if that is so, use {}", appearance,
                     likelier.option());
}

std::optional<FirstColumnDoubt> doubt_first_column(const Survey& survey) {
  if (!survey[0].numbers) return std::nullopt;
  const Role second = role_of_second(survey);
  const std::size_t u = second == Role::u ? 1 : 2;
  const bool times = looks_like_times(survey[0], survey[u], survey[u + 1]);
  const bool index = (times && survey[0].counts_rows && survey[0].cells.size() >= 3) ||
                     (u == 1 && looks_like_index(survey[0], survey[1], survey[2]));
  if (!index && !times) return std::nullopt;

  Columns columns{index ? Role::skip : Role::time, second};
  columns.assign(Role::u, u);
  columns.assign(Role::v, u + 1);
  for (std::size_t at = u + 2; at < survey.widest(); ++at) {
    const ColumnSurvey& cells = survey[at];
    if (cells.spelled_operations() && !columns.has(Role::op) && !columns.has(Role::end))
      columns.assign(Role::op, at);
    if ((cells.epochs || cells.dates) && !columns.has(Role::time)) columns.assign(Role::time, at);
  }
  return FirstColumnDoubt{columns, index ? "seems to number the rows" : "looks like times"};
}

}  // namespace dynlab::detail

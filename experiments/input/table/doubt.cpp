#include "experiments/input/table/doubt.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace dynlab::detail {
namespace {

constexpr double kLeastOverlap = 0.15;    // of two columns of the same vertices
constexpr std::size_t kMostRatings = 10;  // a column with more distinct cells holds something else

bool looks_like_times(const ColumnSurvey& first, const ColumnSurvey& u, const ColumnSurvey& v) {
  if (!alike(u, v) || (v.operations && !u.operations && !first.epochs && !first.fractions)) return false;
  if (u.text) return first.fractions || first.epochs || first.ascending;
  if (first.fractions || (first.epochs && !u.epochs && !v.epochs)) return true;
  if (u.epochs != v.epochs || first.cells.size() < 3) return false;
  const double shared = overlap(u, v);
  // Out of order, times show only in that they hardly repeat, while the ends do.
  if (!first.ascending)
    return shared >= 0.5 && shared > 2 * overlap(first, u) && u.distinct > kMostRatings &&
           first.distinct > 2 * u.distinct;
  const auto below_first = [&](const ColumnSurvey& ids) {
    return std::all_of(ids.cells.begin(), ids.cells.end(),
                       [&](auto id) { return to_real(id) < to_real(first.cells[0]); });
  };
  return (shared >= kLeastOverlap && shared > 2 * overlap(first, u)) || (below_first(u) && below_first(v));
}

// In a path, the second column counts too.
bool looks_like_index(const ColumnSurvey& first, const ColumnSurvey& u, const ColumnSurvey& v) {
  const auto is_next = [](auto one, auto next) { return to_whole(next) == to_whole(one).value_or(0) + 1; };
  return first.counts_rows && first.cells.size() >= 3 && alike(u, v) && u.epochs == v.epochs &&
         (u.operations || !v.operations) &&
         !std::equal(first.cells.begin(), first.cells.end(), u.cells.begin(), u.cells.end(), is_next);
}

bool has_few_labels(const ColumnSurvey& column) {
  return column.text && column.cells.size() > 2 &&
         column.distinct <= std::max<std::size_t>(2, column.cells.size() / 20);
}

// What stands between the first column and the ends; `u` if nothing does.
Role role_of_second(const Survey& survey) {
  const ColumnSurvey& second = survey[1];
  if (!alike(survey[2], survey[3]) || survey[3].operations || survey[3].epochs) return Role::u;
  if (second.operations && second.insertions && !survey[2].operations) return Role::op;
  const bool names_follow =
      survey[2].text && !has_few_labels(survey[2]) && overlap(survey[2], survey[3]) >= kLeastOverlap;
  if ((survey[0].epochs || names_follow) && looks_like_interval(survey[0], second)) return Role::end;
  return second.text && (!survey[2].text || (names_follow && has_few_labels(second))) ? Role::skip : Role::u;
}

std::optional<EndsDoubt> doubt_leading_numbers(const Survey& survey) {
  const ColumnSurvey& first = survey[0];
  if (!first.numbers) return std::nullopt;
  const Role second = role_of_second(survey);
  const std::size_t u = second == Role::u ? 1 : 2;
  const bool times = looks_like_times(first, survey[u], survey[u + 1]);
  const bool index = (times || second == Role::u || second == Role::skip) &&
                     looks_like_index(first, survey[u], survey[u + 1]);
  if (!index && !times) return std::nullopt;
  const Columns columns =
      Columns{index ? Role::skip : Role::time, second}.with(Role::u, u).with(Role::v, u + 1);
  return EndsDoubt{columns, index ? "the first seems to number the rows" : "the first looks like times"};
}

// Knowledge graphs number their relations as they do their vertices.
bool has_relations_between_ends(const Survey& survey) {
  return survey[1].wholes && !survey[1].ascending && !survey[2].ascending &&
         survey[2].distinct > std::max(survey[1].distinct, kMostRatings) &&
         overlap(survey[0], survey[2]) > 2 * overlap(survey[0], survey[1]);
}

std::optional<EndsDoubt> doubt_others(const Survey& survey) {
  if (has_few_labels(survey[0]) && survey[1].wholes && survey[2].wholes &&
      survey[1].epochs == survey[2].epochs) {
    return EndsDoubt{{Role::skip, Role::u, Role::v}, "the first seems to hold labels, or unknown operations"};
  }
  const EndsDoubt times_between{{Role::u, Role::time, Role::v}, "the second looks like times"};
  if (survey[1].dates && survey[0].could_be_ids() && survey[2].could_be_ids()) return times_between;
  if (!alike(survey[0], survey[2]) || overlap(survey[0], survey[2]) < kLeastOverlap) return std::nullopt;
  const bool apart = overlap(survey[0], survey[1]) == 0;
  if ((apart && has_few_labels(survey[1])) || has_relations_between_ends(survey))
    return EndsDoubt{{Role::u, Role::skip, Role::v}, "the second seems to hold labels"};
  if (apart && survey[1].epochs && !survey[0].epochs) return times_between;
  return std::nullopt;
}

}  // namespace

std::string EndsDoubt::note() const {
  return fmt::format("the first two columns are read as the ends, but {}; if that is so, use {}", appearance,
                     likelier.option());
}

std::optional<EndsDoubt> doubt_ends(const Survey& survey) {
  auto doubt = doubt_leading_numbers(survey);
  if (!doubt) doubt = doubt_others(survey);
  if (!doubt) return doubt;
  Columns& columns = doubt->likelier;
  for (std::size_t at = columns.needed(); at < survey.widest(); ++at) {
    const ColumnSurvey& cells = survey[at];
    if (cells.spelled_operations() && !columns.has(Role::op) && !columns.has(Role::end))
      columns.assign(Role::op, at);
    if ((cells.epochs || cells.dates || cells.ascending) && !columns.has(Role::time))
      columns.assign(Role::time, at);
  }
  columns = with_interval(columns, survey).value_or(columns);
  return doubt;
}

std::optional<Columns> with_times_before_ends(const Columns& columns, const Survey& survey) {
  const std::size_t u = columns[Role::u];
  if (columns.has(Role::time) || columns[Role::v] != u + 1 || columns.uses(u + 2) || !survey[u].numbers ||
      !looks_like_times(survey[u], survey[u + 1], survey[u + 2]))
    return std::nullopt;
  return columns.with(Role::time, u).with(Role::u, u + 1).with(Role::v, u + 2);
}

std::optional<Columns> with_interval(const Columns& columns, const Survey& survey) {
  if (columns.has(Role::op) || columns.has(Role::end) || columns.has(Role::clock)) return std::nullopt;
  for (const bool from_the_time : {true, false}) {
    for (std::size_t end = 1; end < survey.widest(); ++end) {
      const std::size_t start = from_the_time ? columns[Role::time] : end - 1;
      if (columns.uses(end) || (!from_the_time && columns.uses(start))) continue;
      if (looks_like_interval(survey[start], survey[end]))
        return columns.with(Role::time, start).with(Role::end, end);
    }
  }
  return std::nullopt;
}

Columns with_times_in(std::size_t column, const Columns& columns, const Survey& survey) {
  const bool clock = survey[column].dates && survey[column + 1].clocks && !columns.uses(column + 1);
  return columns.with(Role::time, column).with(Role::clock, clock ? column + 1 : kNoColumn);
}

}  // namespace dynlab::detail

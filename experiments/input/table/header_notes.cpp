#include "experiments/input/table/header_notes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "experiments/input/table/doubt.hpp"
#include "experiments/input/table/header.hpp"

namespace dynlab::detail {
namespace {

std::vector<std::string> ignored_columns(const TableStart& table, const Columns& columns) {
  constexpr std::size_t kMostListed = 12;
  std::vector<std::string> ignored;
  for (std::size_t i = 0; i < table.names.size(); ++i) {
    const bool unnamed_weight =
        i == columns[Role::weight] &&
        !ColumnName(table.names[i]).means(Meaning::weight, Meaning::sign, Meaning::operation);
    if (!columns.uses(i) || unnamed_weight) ignored.push_back(table.describe(i));
  }
  if (ignored.size() > kMostListed) {
    ignored[kMostListed - 1] = fmt::format("and {} more", ignored.size() - kMostListed + 1);
    ignored.resize(kMostListed);
  }
  return ignored;
}

bool has_usual_ends(const TableStart& table, const Columns& columns) {
  const Fields ends{table.name_of(columns[Role::u]), table.name_of(columns[Role::v])};
  return suggests_ends(ends) >= Pairing::letters;
}

// Such as 1.630 beside 610.
bool may_group_thousands(const ColumnSurvey& times) {
  const auto is_short = [](std::string_view cell) { return cell.size() <= 3 && to_whole(cell); };
  const auto fits = [&](std::string_view cell) {
    return is_short(cell) || (cell.size() > 4 && cell.size() <= 7 && cell[0] != '0' && cell.end()[-4] == '.');
  };
  return times.fractions && std::any_of(times.cells.begin(), times.cells.end(), is_short) &&
         std::all_of(times.cells.begin(), times.cells.end(), fits);
}

// Empty if no unused column looks like times.
std::string advice_to_sort(const TableStart& table, const Columns& columns, const Survey& survey) {
  for (std::size_t i = 0; i < table.names.size(); ++i) {
    const bool period =
        ColumnName(table.names[i]).means(Meaning::period) && survey[i].numbers && !columns.has(Role::time);
    if (columns.uses(i) || !(period || survey[i].dates || survey[i].epochs)) continue;
    return fmt::format("; to sort them by {}, use {}", table.describe(i),
                       with_times_in(i, columns, survey).option());
  }
  return {};
}

// Empty if there is nothing to say.
std::string note_on_times(const TableStart& table, const Columns& columns, const Survey& survey) {
  const std::size_t time = columns[Role::time];
  if (columns.has(Role::end)) {
    return fmt::format("each edge is inserted at its {} and deleted at its {} (--columns overrides)",
                       table.describe(time), table.describe(columns[Role::end]));
  }
  if (columns.has(Role::time)) {
    const ColumnName name(table.name_of(time));
    if (name.text().ends_with("date") && survey[time].fractions && to_real(survey[time].cells[0]) < 32) {
      return fmt::format("{} in {} is read as a decimal number; a date needs its day, month and year",
                         quote(survey[time].cells[0]), table.describe(time));
    }
    if (may_group_thousands(survey[time])) {
      return fmt::format(
          "the points in {} are read as decimal points; if they mark thousands, write the times without",
          table.describe(time));
    }
    if (name.means(Meaning::time) && name.means(Meaning::stamp)) return {};
    const std::string other =
        survey[time].dates || survey[time].epochs ? "" : advice_to_sort(table, columns, survey);
    return fmt::format("the rows are sorted by {}{}", table.describe(time),
                       other.empty() ? " (--columns overrides)" : other);
  }
  const std::string advice = advice_to_sort(table, columns, survey);
  return advice.empty() ? "" : "the rows keep their order" + advice;
}

}  // namespace

std::vector<std::string> notes_on_header(const TableStart& table, const Columns& columns,
                                         const Survey& survey) {
  std::vector<std::string> notes;
  const std::vector<std::string> ignored = ignored_columns(table, columns);
  const bool usual_ends = has_usual_ends(table, columns);
  if (!ignored.empty() || (!usual_ends && table.names.size() > 2)) {
    notes.push_back(fmt::format("edges join {} and {}{}{} (--columns overrides)",
                                table.describe(columns[Role::u]), table.describe(columns[Role::v]),
                                ignored.empty() ? "" : "; ignored: ", fmt::join(ignored, ", ")));
  }
  // `X1,X2,X3` says no more than no header does, and `id` may number the rows or be the child in
  // `id,parent,depth`.
  const bool numbered = table.name_of(2).ends_with('2') || table.name_of(2).ends_with('3');
  const bool in_doubt = columns[Role::u] == 0 && !columns.uses(2) && (!usual_ends || numbered);
  if (const auto doubt = in_doubt ? doubt_ends(survey) : std::nullopt) {
    notes.push_back(doubt->note());
  } else if (std::string note = note_on_times(table, columns, survey); !note.empty()) {
    notes.push_back(std::move(note));
  }
  return notes;
}

}  // namespace dynlab::detail

#include "experiments/input/table/header_notes.hpp"

#include <fmt/format.h>

namespace dynlab::detail {
namespace {

std::vector<std::string> ignored_columns(const TableStart& table, const Columns& columns) {
  constexpr std::size_t kMostListed = 12;
  std::vector<std::string> ignored;
  for (std::size_t i = 0; i < table.names.size(); ++i) {
    if (!columns.uses(i)) ignored.push_back(table.describe(i));
  }
  if (ignored.size() > kMostListed) {
    ignored[kMostListed - 1] = fmt::format("and {} more", ignored.size() - kMostListed + 1);
    ignored.resize(kMostListed);
  }
  return ignored;
}

// `id` may number the rows, or be the child in `id,parent,depth`.
bool first_end_may_be_index(const TableStart& table, const Columns& columns, const Survey& survey) {
  const ColumnName name(table.name_of(0));
  if (columns[Role::u] != 0 || columns[Role::v] != 1 || columns.uses(2) || !survey[2].could_be_ids())
    return false;
  return survey[0].counts_rows && survey[0].cells.size() > 2 && !name.means(Meaning::source) &&
         pairing(name, ColumnName(table.name_of(1))) == Pairing::none;
}

}  // namespace

std::vector<std::string> notes_on_header(const TableStart& table, const Columns& columns,
                                         const Survey& survey) {
  const auto named = [&](Role role) { return table.describe(columns[role]); };
  std::vector<std::string> notes;
  if (const auto ignored = ignored_columns(table, columns); !ignored.empty()) {
    notes.push_back(fmt::format("edges join {} and {}; ignored: {} (--columns overrides)", named(Role::u),
                                named(Role::v), fmt::join(ignored, ", ")));
  }
  if (columns.has(Role::end)) {
    notes.push_back(fmt::format("each edge is inserted at its {} and deleted at its {} (--columns overrides)",
                                named(Role::time), named(Role::end)));
  } else if (columns.has(Role::time) &&
             !ColumnName(table.name_of(columns[Role::time])).means(Meaning::time)) {
    notes.push_back(fmt::format("the rows are sorted by {} (--columns overrides)", named(Role::time)));
  }
  if (first_end_may_be_index(table, columns, survey)) {
    notes.push_back(fmt::format("{} is read as vertices, though it counts the rows; if it holds none, use {}",
                                named(Role::u), columns.with(Role::u, 1).with(Role::v, 2).option()));
  }
  return notes;
}

}  // namespace dynlab::detail

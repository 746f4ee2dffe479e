#include "experiments/input/table/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "experiments/core/error.hpp"
#include "experiments/core/text.hpp"
#include "experiments/input/fields.hpp"
#include "experiments/input/table/vocabulary.hpp"

namespace dynlab::detail {
namespace {

constexpr std::array<std::string_view, 9> kRoleWords{"u",     "v",   "op",    "weight", "time",
                                                     "clock", "end", "clock", "skip"};

std::string_view word_of(Role role) { return kRoleWords[static_cast<std::size_t>(role)]; }

// Beside the words for the roles, the list may use the names that a header would.
Role role_in_list(const std::string& word, const std::vector<ColumnName>& list) {
  const ColumnName name(word);
  const auto another_means = [&](auto... meanings) {
    return std::any_of(list.begin(), list.end(), [&](const ColumnName& other) {
      return other.text() != name.text() && other.means(meanings...);
    });
  };
  if (word == "skip" || word == "_" || word == "-") return Role::skip;
  if (word == "clock") return Role::clock;
  // `start` and `end` are the ends of the edge, unless those have other names.
  if (name.means(Meaning::source) && !(name.means(Meaning::start) && another_means(Meaning::source)))
    return Role::u;
  if (name.means(Meaning::target) && !(name.means(Meaning::end) && another_means(Meaning::target)))
    return Role::v;
  if (name.means(Meaning::operation)) return Role::op;
  if (name.means(Meaning::weight, Meaning::sign)) return Role::weight;
  if (name.means(Meaning::end)) return Role::end;
  if (name.means(Meaning::time, Meaning::start)) return Role::time;
  throw UsageError("--columns: " +
                   unknown_name("column", printable(word),
                                {"u", "v", "op", "weight", "time", "clock", "start", "end", "skip"}));
}

}  // namespace

Columns::Columns(std::initializer_list<Role> from_the_left) : Columns() {
  std::size_t column = 0;
  for (const Role role : from_the_left) assign(role, column++);
}

Role Columns::role_of(std::size_t column) const {
  return static_cast<Role>(std::find(places_.begin(), places_.end(), column) - places_.begin());
}

std::size_t Columns::needed() const {
  std::size_t count = 0;
  for (const std::size_t place : places_) count = place == kNoColumn ? count : std::max(count, place + 1);
  return count;
}

void Columns::assign(Role role, std::size_t column) {
  std::replace(places_.begin(), places_.end(), column, kNoColumn);
  if (role != Role::skip) places_[static_cast<std::size_t>(role)] = column;
}

Columns Columns::with(Role role, std::size_t column) const {
  Columns changed = *this;
  changed.assign(role, column);
  return changed;
}

std::string_view Columns::word_for(std::size_t column) const {
  const Role role = role_of(column);
  return role == Role::time && has(Role::end) ? "start" : word_of(role);
}

std::string Columns::option() const {
  std::string text = "--columns ";
  for (std::size_t column = 0; column < needed(); ++column)
    text.append(column == 0 ? "" : ",").append(word_for(column));
  return text;
}

Columns columns_from_option(std::string_view list) {
  std::vector<std::string> words = split(list, ',');
  for (std::string& word : words) word = lowercase(trim(word));
  const std::vector<ColumnName> names(words.begin(), words.end());
  Columns columns;
  for (std::size_t column = 0; column < words.size(); ++column) {
    Role role = role_in_list(words[column], names);
    if (role == Role::clock && column > 0 && columns[Role::end] == column - 1) role = Role::end_clock;
    if (role != Role::skip && columns.has(role))
      throw UsageError(fmt::format("--columns names {} twice", word_of(role)));
    columns.assign(role, column);
  }
  if (!columns.has(Role::u) || !columns.has(Role::v)) {
    throw UsageError("--columns must name u and v, as in --columns u,v,time");
  }
  if (!columns.has(Role::time) && columns.has(Role::end)) {
    if (!names[columns[Role::end]].means(Meaning::time))
      throw UsageError("--columns names an end but no start");
    columns.assign(Role::time, columns[Role::end]);
  }
  if (!columns.has(Role::time) && columns.has(Role::clock)) {
    throw UsageError("--columns names a clock, which is a time of day, but no time to hold the date");
  }
  if (columns.has(Role::op) && columns.has(Role::end)) {
    throw UsageError("--columns names both op and end, but only one of them can say when an edge is deleted");
  }
  return columns;
}

}  // namespace dynlab::detail

#include "experiments/input/table/columns.hpp"

#include "experiments/core/error.hpp"
#include "experiments/core/text.hpp"
#include "experiments/input/table/vocabulary.hpp"

namespace dynlab::detail {
namespace {

// Beside the words for the roles, the list may use the names that a header would.
Role role_in_list(const std::string& word) {
  const std::string name = plain_name(word);
  if (name == "skip" || name.empty()) return Role::skip;  // also `_` and `-`
  if (name == "clock") return Role::clock;
  if (is_a(Word::source, name)) return Role::u;
  if (is_a(Word::target, name)) return Role::v;
  if (is_a(Word::operation, name) || is_a(Word::action, name)) return Role::op;
  if (is_a(Word::weight, name) || name == "sign") return Role::weight;
  if (is_a(Word::end, name)) return Role::end;
  if (is_a(Word::time, name) || is_a(Word::start, name)) return Role::time;
  throw UsageError("--columns: " +
                   unknown_name("column", printable(word),
                                {"u", "v", "op", "weight", "time", "clock", "start", "end", "skip"}));
}

}  // namespace

Columns Columns::with(Role role, std::size_t column) const {
  Columns changed = *this;
  std::ranges::replace(changed.places_, column, kNoColumn);
  if (role != Role::skip) changed.places_[static_cast<std::size_t>(role)] = column;
  return changed;
}

std::string_view Columns::word_for(std::size_t column) const {
  constexpr std::array kWords{"u", "v", "op", "weight", "time", "clock", "end", "clock", "skip"};
  const Role role = role_of(column);
  return role == Role::time && has(Role::end) ? "start" : kWords[static_cast<std::size_t>(role)];
}

std::string Columns::option() const {
  std::string text = "--columns ";
  for (std::size_t i = 0; i < needed(); ++i) text.append(i == 0 ? "" : ",").append(word_for(i));
  return text;
}

Columns columns_from_option(std::string_view list) {
  Columns columns;
  const auto require = [](bool holds, const std::string& cause) {
    if (!holds) throw UsageError("--columns " + cause);
  };
  for (std::size_t i = 0; const std::string& word : split(list, ',')) {
    Role role = role_in_list(word);
    if (role == Role::clock && i > 0 && columns[Role::end] == i - 1) role = Role::end_clock;
    require(role == Role::skip || !columns.has(role), "names " + printable(word) + " twice");
    columns = columns.with(role, i++);
  }
  require(columns.has(Role::u) && columns.has(Role::v), "must name u and v, as in --columns u,v,time");
  require(columns.has(Role::time) || !columns.has(Role::end), "names an end but no start");
  require(columns.has(Role::time) || !columns.has(Role::clock), "names a clock but no time to hold its date");
  require(!columns.has(Role::op) || !columns.has(Role::end),
          "names both op and end, but only one of them can say when an edge is deleted");
  return columns;
}

}  // namespace dynlab::detail

// The usual reading of a table: by `--columns`, else by the names of its columns, else by their cells.
#include <map>
#include <span>

#include "experiments/input/table/table.hpp"

namespace dynlab::detail {
namespace {

using Ends = std::pair<std::size_t, std::size_t>;

// Words speak for themselves. Signs, letters and ±1 do so only where an end would stand.
bool holds_operations(const Survey& survey, std::size_t i) {
  const Column& column = survey[i];
  const auto spelled = [&](Spelling weakest) {
    const std::size_t insertions = column.count(false, weakest);
    return insertions > 0 && 2 * (insertions + column.count(true, weakest)) > column.cells.size();
  };
  if (column.is(Word::operation)) return true;
  if (survey.size() < 3 || column.is(Word::source) || column.is(Word::target)) return false;
  if (spelled(column.is(Word::action) ? Spelling::hint : Spelling::word)) return true;
  if (i > 1 || !column.operations) return false;
  const Column& other = survey[1 - i];
  if (column.numbers)
    return column.name.empty() && i == 0 && !column.distinct.contains("0") && other.least >= 0 &&
           (column.distinct.contains("+1") || column.least < 0);
  if (column.distinct.contains("+") || other.dates || other.epochs) return true;
  return other.numbers == survey[2].numbers && (other.numbers || other.cells[0].size() > 1);
}

// The columns that may hold vertices, since neither their names nor their cells say otherwise.
std::vector<std::size_t> free_columns(EdgeTable& table) {
  const Survey& survey = table.survey;
  std::vector<std::size_t> free;
  for (std::size_t i = 0; i < survey.size() && free.size() < kMostPaired; ++i) {
    const Column& c = survey[i];
    const bool may_be_end = c.name == "start" || c.name == "end" || c.is(Word::source) || c.is(Word::target);
    const bool timely = c.is(Word::moment) || c.is(Word::period) ||
                        ((c.is(Word::start) || c.is(Word::end)) && !may_be_end) ||
                        (c.epochs && i < 2 && survey.size() > 3 && holds_operations(survey, 1 - i));
    const bool time = c.dates || c.clocks || c.is(Word::time) || (timely && c.numbers);
    if (!time && !c.is(Word::weight) && !c.is(Word::index) && !holds_operations(survey, i)) free.push_back(i);
  }
  if (free.size() >= 2) return free;
  const std::size_t first = survey.size() > 2 && survey[0].is(Word::index) ? 1 : 0;
  if (survey[first + 1].name.size() > 1) table.doubt("the header names no two columns of vertices; add one");
  return {first, first + 1};
}

// The pairs of columns that the header offers as the ends, the usual one first.
std::vector<Ends> offered_ends(EdgeTable& table) {
  const Survey& survey = table.survey;
  const std::vector<std::size_t> free = free_columns(table);
  const auto named = [&](Word word) {
    return std::ranges::find_if(free, [&](auto i) { return survey[i].is(word); });
  };
  table.ends_are_named = true;
  if (named(Word::source) != free.end() && named(Word::target) != free.end())
    return {{*named(Word::source), *named(Word::target)}};

  // `V1,V2,V3` says no more than no header does.
  const bool numbered = std::ranges::any_of(survey, [](const Column& c) { return c.name.ends_with('3'); });
  std::map<Pairing, std::vector<Ends>> pairs;
  for (const std::size_t u : free) {
    for (const std::size_t v : free) {
      const Pairing strength = pairing(survey[u].name, survey[v].name);
      const bool ids = survey[u].name.ends_with("id") && survey[v].name.ends_with("id");
      if (u < v && !survey[v].fractions && survey[v].name != "end" &&
          (ids || strength >= (numbered ? Pairing::strong : Pairing::letters)))
        pairs[strength].emplace_back(u, v);
    }
  }
  const Pairing best = pairs.empty() ? Pairing::none : pairs.rbegin()->first;
  std::vector<Ends> offered = pairs[best];
  if (best == Pairing::strong) return offered;
  // A weaker pair behind two other columns may be their attributes, as `size1,size2` are.
  const bool leads = best != Pairing::none && (offered[0].first <= free[1] ||
                                               (best == Pairing::letters && survey[free[0]].name == "start"));
  table.ends_are_named = leads && best == Pairing::weak;
  if (leads) return {offered[0]};
  if (offered.empty() || offered[0] != Ends(free[0], free[1]))
    offered.insert(offered.begin(), {free[0], free[1]});
  return offered;
}

// Options win over what the columns would say.
void apply_options(EdgeTable& table) {
  Columns& columns = table.columns;
  const ReadOptions& options = table.options;
  const std::size_t op = columns[Role::op];
  if (op < table.width &&
      (options.signs == "weights" || (!options.signs.empty() && table.survey[op].least < 0)))
    columns = columns.with(Role::weight, op);
  if (!options.signs.empty() && !columns.has(Role::weight) && !columns.has(Role::op))
    table.lines.fail_at(0, "--signs needs a column of signs; name it, as in --columns u,v,weight");
  const bool option_deletes = options.expire || options.signs == "deletions";
  if (table.format == Format::snapshots &&
      (option_deletes || columns.has(Role::op) || columns.has(Role::end)))
    table.lines.fail_at(0, "the snapshots say when an edge is deleted, so no column or option can");
  if (columns.has(Role::end) && option_deletes && table.told())
    table.lines.fail_at(0, "an option and the end in --columns both delete edges; give one of them");
  if (columns.has(Role::end) && columns.has(Role::op))
    table.doubt("operations and ends both delete edges; use {} for the ends",
                columns.with(Role::skip, op).option());
  if (option_deletes || columns.has(Role::op))
    columns = columns.with(Role::end, kNoColumn).with(Role::end_clock, kNoColumn);
  if (!table.needs_times() || columns.has(Role::time)) return;
  std::size_t spare = 0;
  while (spare < table.width && (columns.uses(spare) || !table.survey[spare].digits)) ++spare;
  table.lines.fail_at(0, "an option needs times; name their column, as in {}{}",
                      columns.with(Role::time, spare).option(),
                      table.names.empty() && spare < table.width ? " or --columns time,u,v" : "");
}

}  // namespace

Columns with_roles(const EdgeTable& table, const Survey& survey, std::size_t u, std::size_t v) {
  Columns columns = Columns().with(Role::u, u).with(Role::v, v);
  std::size_t i = 0;
  const auto take = [&](Role role, auto test) {
    for (i = 0; i < survey.size() && !columns.has(role); ++i) {
      if (!columns.uses(i) && test(survey[i])) columns = columns.with(role, i);
    }
  };
  const bool nameless = table.names.empty();
  const bool signs = !table.options.signs.empty() || table.weights == Weights::deletions;
  take(Role::op, [&](auto&) { return !table.konect && holds_operations(survey, i); });
  take(Role::weight, [&](auto& c) { return c.is(Word::weight) || c.name == "sign"; });
  take(Role::weight, [&](auto& c) { return signs && !columns.has(Role::op) && c.operations; });

  take(Role::end, [](auto& c) {
    return c.is(Word::end) && !c.operations && (c.digits || c.distinct.empty()) && !c.clocks;
  });
  take(Role::time, [&](auto& c) { return columns.has(Role::end) && c.is(Word::start) && c.digits; });
  take(Role::time, [](auto& c) { return c.is(Word::time) && !c.distinct.empty() && !c.clocks; });
  take(Role::time, [](auto& c) {
    return (c.is(Word::moment) || c.is(Word::start)) && c.digits && !c.clocks && !c.operations;
  });
  // Other times put the rows in order only if they come first, or if deletions or an option depend on them.
  const bool needed = table.needs_times() || columns.has(Role::op);
  const auto counts = [&] { return needed || i < v || (nameless && survey.size() > 3); };
  take(Role::time, [&](auto& c) { return counts() && (c.dates || (c.is(Word::period) && c.numbers)); });
  // KONECT's `u v weight time`.
  if (nameless && v == 1 && survey.size() > 2 && !survey[2].cells.empty() && !columns.uses(2) &&
      (survey[2].cells[0].empty() || to_real(survey[2].cells[0]) || survey[2].operations)) {
    take(Role::time, [&](auto& c) {
      return i == 3 && (is_real(c.cells[0]) || (c.cells[0].size() > 4 && is_digit(c.cells[0][0])));
    });
    take(Role::weight, [&](auto&) { return i == 2 && (signs || table.konect || columns[Role::time] == 3); });
  }
  const bool series = table.format == Format::snapshots;  // whose first rows may all have one time
  take(Role::time, [&](auto& c) { return c.epochs && (nameless ? counts() : needed); });
  take(Role::time, [&](auto& c) {
    return nameless && counts() && i > v && (c.ascending || (series && c.least == c.most));
  });
  take(Role::time, [](auto& c) { return c.is(Word::time) && c.clocks; });
  if (!columns.has(Role::time)) return columns.with(Role::end, kNoColumn);

  take(Role::end, [&](auto& c) {
    return nameless && !columns.has(Role::op) && c.dates && survey[columns[Role::time]].dates;
  });
  const auto is_clock_of = [&](std::size_t day, const Column& c) {
    return c.clocks && day != kNoColumn && (survey[day].dates || survey[day].epochs) &&
           c.name != "duration" && survey[day].distinct.begin()->find(':') == std::string::npos &&
           (i == day + 1 || i + 1 == day);
  };
  take(Role::clock, [&](auto& c) { return is_clock_of(columns[Role::time], c) && !c.is(Word::end); });
  take(Role::end_clock, [&](auto& c) { return is_clock_of(columns[Role::end], c); });
  return columns;
}

void choose_columns(EdgeTable& table) {
  if (table.told()) {
    table.columns = columns_from_option(table.options.columns);
    return apply_options(table);
  }
  const auto offered = table.konect ? std::vector<Ends>{{0, 1}} : offered_ends(table);
  table.columns = with_roles(table, table.survey, offered[0].first, offered[0].second);
  for (const auto& [u, v] : std::span(offered).subspan(1)) {
    table.doubt("{} and {} may be the ends; use {} if they are", table.describe(u), table.describe(v),
                with_roles(table, table.survey, u, v).option());
  }
  if (table.names.size() + 1 == table.width && table.width > 2) {
    Columns shifted;
    for (std::size_t i = 0; i < table.names.size(); ++i)
      shifted = shifted.with(table.columns.role_of(i), i + 1);
    table.doubt("the rows have one column more than the header; use {} if the first numbers them",
                shifted.option());
  }
  apply_options(table);
  table.refuse_if_in_doubt();
}

}  // namespace dynlab::detail

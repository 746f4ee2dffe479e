// Other columns than the usual ones may be the ends or the times. The evidence is a sample of all rows.
#include <map>

#include "experiments/input/table/table.hpp"

namespace dynlab::detail {
namespace {

// From 0 to 1. Numbers are alike if they cover the same range, and names if some are in both columns.
double likeness(const Column& one, const Column& other) {
  constexpr int kSlack = 10;  // small ranges are all alike
  if (one.fractions || other.fractions) return 0;
  if (one.numbers && other.numbers) {
    const auto both = std::min(one.most, other.most) - std::max(one.least, other.least);
    const auto either = std::max(one.most, other.most) - std::min(one.least, other.least);
    return std::max<double>(0, (both + kSlack) / (either + kSlack));
  }
  const std::size_t shared =
      std::ranges::count_if(one.distinct, [&](auto& id) { return other.distinct.contains(id); });
  return shared > 0 && 50 * shared >= std::min(one.distinct.size(), other.distinct.size()) ? 1 : 0;
}

Loops loops_between(const Column& one, const Column& other) {
  std::map<std::string_view, double> counts;
  for (const std::string& cell : one.cells) ++counts[cell];
  Loops loops;
  for (std::size_t row = 0; row < other.cells.size(); ++row) {
    loops.seen += one.cells[row] == other.cells[row] ? 1 : 0;
    loops.by_chance += counts[other.cells[row]] / one.cells.size();
  }
  return loops;
}

// Whether the column numbers the rows, and does not form a path, a cycle or a tree with `next`.
bool numbers_the_rows(const Column& column, const Column& next, std::size_t stride) {
  if (!column.numbers || column.cells.size() < 3) return false;
  std::size_t steps = 0;
  bool tree = next.numbers;
  for (std::size_t row = 0; row < column.values.size(); ++row) {
    if (column.values[row] != column.values[0] + row * stride) return false;
    steps += next.numbers && next.values[row] == column.values[row] + 1 ? 1 : 0;
    tree = tree && next.values[row] < column.values[row];
  }
  return !tree && 2 * steps <= column.values.size();
}

bool is_like_times(const Column& column) { return column.epochs || column.fractions; }

// Whether `third` rather than `end` may be the partner of `other`. `loops` are those of `end` and `other`.
bool may_replace(const Column& third, const Column& end, const Column& other, bool is_first, bool is_index,
                 const Loops& loops) {
  const std::size_t rows = end.cells.size();
  const double usual = likeness(end, other);
  const double rival = likeness(other, third);
  if (is_like_times(end) && usual < 0.1 && !third.epochs && !other.fractions) return true;
  if (rows > 0 && end.cells[0].find_first_not_of("<-=>") == std::string::npos) return true;  // as in `1 -> 2`
  const bool many_names = !third.numbers && third.distinct.size() > std::min<std::size_t>(10, rows / 2);
  if (end.numbers && !other.numbers && many_names) return true;
  const auto [fewer, more] = std::minmax({end.distinct.size(), other.distinct.size()});
  const bool star = fewer == 1 && more == rows && loops.seen == 0;
  const bool attribute = third.distinct.size() == 1 || (third.ascending && rows > 10);
  if (loops.are_avoided() || star || attribute || rival < 0.5) return false;
  const bool operations = end.operations && end.cells[0] != "0" && (end.count(true) > 0 || rows > 10);
  if (is_first && (is_index || operations)) return true;
  // A few senders in no order are neither times nor labels, and relations are fewer than what they relate.
  const bool senders = end.numbers && !end.ascending && end.distinct.size() > 2 &&
                       end.distinct.size() <= other.distinct.size();
  const bool fits = is_first ? !senders : end.distinct.size() < third.distinct.size();
  return (fits && rival > 2 * usual) || (loops.seen > 0 && loops_between(other, third).are_avoided());
}

// Whether no row ends before it starts, and both are on one scale. A weight lies far below a time.
bool is_interval(const Column& starts, const Column& ends) {
  if (!starts.times() || !ends.times() || starts.dates != ends.dates || starts.operations) return false;
  std::vector<long double> closed;
  for (std::size_t row = 0; row < starts.values.size(); ++row) {
    if (starts.values[row] > ends.values[row]) return false;
    if (starts.values[row] < ends.values[row]) closed.push_back(starts.values[row]);
  }
  if (closed.empty() || starts.dates) return !closed.empty();
  if (starts.epochs || starts.ascending) return ends.least <= 2 * starts.most;
  std::ranges::sort(closed);
  return starts.distinct.size() > 5 && ends.least <= closed[closed.size() / 2];
}

}  // namespace

void doubt_ends(EdgeTable& table, const Survey& spread, std::size_t stride, const Loops& loops) {
  const std::size_t u = table.columns[Role::u];
  const std::size_t v = table.columns[Role::v];
  std::vector<std::size_t> later;  // that could be ends
  for (std::size_t i = v + 1; i < spread.size(); ++i) {
    const bool has_role = table.names.empty() ? i == table.columns[Role::op] : table.columns.uses(i);
    if (!has_role && !spread[i].fractions && !spread[i].dates && !spread[i].distinct.empty())
      later.push_back(i);
  }
  if (later.empty()) return;
  const Column& third = spread[later[0]];
  const bool is_index = numbers_the_rows(spread[u], spread[v], stride);
  std::array<std::size_t, 2> ends{};
  const bool is_label = spread[v].distinct.size() <= 2 && (spread[v].operations || !spread[v].numbers);
  // As in `time op u v`, `time kind u v` and `start end u v`.
  if (later.size() > 1 && (is_like_times(spread[u]) || (spread[u].ascending && is_label)) &&
      likeness(spread[v], third) < 0.5 && likeness(third, spread[later[1]]) >= 0.5 && !third.epochs &&
      !spread[later[1]].operations) {
    ends = {later[0], later[1]};
  } else if (may_replace(third, spread[u], spread[v], true, is_index, loops)) {
    ends = {v, later[0]};
  } else if (may_replace(third, spread[v], spread[u], false, false, loops)) {
    ends = {u, later[0]};
  } else {
    return;
  }
  Columns rival = with_roles(table, spread, ends[0], ends[1]);
  for (std::size_t i = 0; i < spread.size(); ++i) {
    const Column& c = spread[i];
    if (i == ends[0] || i == ends[1] || (i == u && is_index)) continue;
    if (c.operations && (i <= v ? c.cells[0] != "0" : !c.numbers)) {
      rival = rival.with(Role::op, i);
    } else if (c.numbers && (i == u || (i == v && c.epochs))) {
      rival = rival.with(rival[Role::time] == u && i == v ? Role::end : Role::time, i);
    }
  }
  const bool two_kinds = !table.bipartite && likeness(spread[ends[0]], spread[ends[1]]) < 2.0 / 3;
  table.doubt("{} may hold times, operations, labels or row numbers; use {} if the ends are {} and {}{}",
              table.describe(ends[0] == u ? v : u), rival.option(), table.describe(ends[0]),
              table.describe(ends[1]),
              two_kinds ? ", with --bipartite if those are two kinds of things" : "");
}

void doubt_times(EdgeTable& table, const Survey& spread) {
  const Columns& columns = table.columns;
  const std::size_t time = columns[Role::time];
  const bool nameless = table.names.empty();
  const auto is_spare = [&](std::size_t i) { return !columns.uses(i) || (nameless && i > columns[Role::v]); };
  const bool may_end = !columns.has(Role::op) && !columns.has(Role::end) && !table.needs_times();
  for (std::size_t end = 1; end < spread.size(); ++end) {
    const Column& c = spread[end];
    if (!is_spare(end) || c.distinct.empty()) continue;
    if (!may_end && c.is(Word::period) && time < end && spread[time].is(Word::period))
      table.doubt("{} may be part of the time; join both in one column", table.describe(end));
    // Gephi's intervals, NetworkX's attributes, and ends that are times of day.
    const std::string& cell = *c.distinct.begin();
    if (may_end &&
        (cell.starts_with("<[") || cell.find("'end':") != cell.npos || (c.is(Word::end) && c.clocks)))
      return table.doubt("{} is not read; save it as columns of starts and ends", table.describe(end));
    for (const std::size_t start : {time, is_spare(end - 1) ? end - 1 : kNoColumn}) {
      if (!may_end || start >= spread.size() || !is_interval(spread[start], c)) continue;
      return table.doubt("{} and {} may be when an edge starts and ends; use {} if they are",
                         table.describe(start), table.describe(end),
                         columns.with(Role::time, start).with(Role::end, end).option());
    }
  }
  const Cells& times = time < spread.size() ? spread[time].cells : Cells();
  const auto is_grouped = [](const std::string& cell) { return cell.size() <= 3 || cell.end()[-4] == '.'; };
  const auto is_large = [](const std::string& cell) { return to_whole(cell) >= 100U; };
  if (std::ranges::any_of(times, is_rounded) ||
      (std::ranges::any_of(times, is_large) && spread[time].fractions &&
       std::ranges::all_of(times, is_grouped)))
    table.doubt("{} may be rounded, or have points for thousands; save it in full", table.describe(time));
  if (!nameless || columns[Role::v] != 1 || spread.size() < 4 ||
      !std::ranges::all_of(spread, &Column::numbers))
    return;
  if (spread.size() > 4)
    return table.doubt("no header names the columns; save an adjacency list or matrix as edges");
  const bool signs = spread[3].operations && spread[3].count(true) > 0;
  const bool rises =
      spread[2].ascending && !spread[3].ascending && (spread[2].distinct.size() > 10 || !may_end);
  if (!spread[2].operations && !spread[3].epochs && (spread[2].epochs || signs || rises))
    table.doubt("the times may be in column 3; use {}--columns u,v,time if they are",
                signs ? "--columns u,v,time,op or " : "");
}

}  // namespace dynlab::detail

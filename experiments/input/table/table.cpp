// KONECT, SNAP and other edge tables: one edge per row, perhaps with an operation, a weight and times.
#include "experiments/input/snapshots.hpp"
#include "experiments/input/table/operations.hpp"
#include "experiments/input/table/rows.hpp"
#include "experiments/input/table/timeline.hpp"
#include "experiments/input/table/vertex_ids.hpp"

namespace dynlab::detail {
namespace {

class TableParser {
 public:
  TableParser(EdgeTable& table, Sequence& sequence) : table_(table), sequence_(sequence) {
    if (table.format == Format::snapshots) snapshots_.emplace();
    const bool deletes = snapshots_ || signs_delete_ || columns_.has(Role::op) || columns_.has(Role::end);
    if (deletes || !table.options.signs.empty()) return;
    for (std::size_t i = 0; i < std::min(table.width, kMostPaired); ++i) {
      const Column& c = table.survey[i];
      const bool is_weight = i == columns_[Role::weight];
      const bool signed_graph = table.weights == Weights::present && (c.numbers || c.distinct.contains("+"));
      const bool is_open = !table.told() && (is_weight || !columns_.uses(i)) && !signed_graph;
      if ((is_open || (is_weight && table.weights == Weights::none)) && c.distinct.size() <= 4)
        watched_.emplace_back(i, table);
    }
  }

  void parse() {
    while (row_.next()) parse_row();
    if (sequence_.updates_read == 0) return;
    sequence_.vertices = ids_.count();
    sequence_.label = ids_.labels();
    if (table_.declared_rows) note_count(*table_.declared_rows, sequence_.updates_read, "edges", 2, lines_);
    end_part();
    if (!told_) weigh_evidence();
    for (const FewValues& column : watched_) {
      if (!columns_.has(Role::op) && column.settle(updates_, table_))
        columns_ = columns_.with(Role::op, column.column);
    }
    table_.refuse_if_in_doubt();
    timeline_.settle();
    if (snapshots_)
      return snapshots_->finish([&](auto i, auto j) { return timeline_[i] < timeline_[j]; },
                                table_.options.seed, sequence_);
    order_and_clean();
  }

 private:
  [[gnu::flatten]] Vertex vertex(Role role, VertexIds::Side side) {
    const std::string_view id = row_[role];
    const std::uint64_t number = number_in_id(id);
    if (number != kNoNumber) tally_.largest[side - 1] = std::max(tally_.largest[side - 1], number);
    const Vertex v = ids_.vertex(id, number, table_.bipartite ? side : VertexIds::both);
    if (v == tally_.mentions.size()) check_new_id(id);
    return v;
  }

  [[gnu::noinline]] void check_new_id(std::string_view id) {
    append(tally_.mentions, {}, lines_);
    if (to_whole(id)) return;
    tally_.plain = false;
    if (id.empty() || std::ranges::any_of(id, [](unsigned char c) { return c < ' ' && c != '\t'; }))
      lines_.fail("the id {} is empty or holds a control character; correct or remove its row", quote(id));
    if (is_missing(id))
      table_.doubt("the id {} in line {} may be a missing value; remove its rows", quote(id),
                   lines_.number());
  }

  void parse_row() {
    if ((sequence_.updates_read++ & (stride_ - 1)) == 0 && !told_ && table_.width > 2) sample_row();
    const Vertex u = vertex(Role::u, VertexIds::left);
    const Vertex v = vertex(Role::v, VertexIds::right);
    for (FewValues& column : watched_) column.watch(row_[column.column]);
    if (snapshots_) {
      if (const std::array<std::string_view, 2> time{row_[Role::time], row_[Role::clock]};
          updates_.empty() || !std::ranges::equal(time, part_time_)) {
        end_part();
        part_time_.assign(time.begin(), time.end());
        timeline_.read(time[0], time[1]);
      }
      return append(updates_, Update::insert(u, v), lines_);
    }
    const bool deletes = columns_.has(Role::op) ? operations_.deletes(row_[Role::op], table_)
                                                : signs_delete_ && is_negative(row_[Role::weight]);
    append(updates_, deletes ? Update::erase(u, v) : Update::insert(u, v), lines_);
    if (columns_.has(Role::end)) return read_spell(u, v);
    if (columns_.has(Role::time)) timeline_.read(row_[Role::time], row_[Role::clock]);
  }

  // Keeps four to eight thousand rows, evenly spread.
  void sample_row() {
    constexpr std::size_t kRows = 4096;
    Cells& cells = spread_.emplace_back();
    for (std::size_t i = 0; i < std::min<std::size_t>(table_.width, kMostPaired); ++i)
      cells.emplace_back(row_[i].substr(0, 200));
    if (spread_.size() < 2 * kRows) return;
    for (std::size_t i = 1; i < kRows; ++i) spread_[i] = std::move(spread_[2 * i]);
    spread_.resize(kRows);
    stride_ *= 2;
  }

  // Of snapshots, the rows of one time that follow each other are a part. Any other table is one.
  void end_part() {
    for (const Update edge : updates_) {
      ++tally_.mentions[edge.u()][0];
      ++tally_.mentions[edge.v()][1];
      sequence_.skipped.loops += edge.u() == edge.v() ? 1 : 0;
    }
    if (!snapshots_ || updates_.empty()) return;
    snapshots_->add(updates_);
    updates_.clear();
  }

  void weigh_evidence() {
    tally_.loops.seen = sequence_.skipped.loops;
    for (const auto& [u, v] : tally_.mentions) tally_.loops.by_chance += 1.0 * u * v / sequence_.updates_read;
    const Survey spread = survey_of(spread_, table_.names, std::min(table_.width, kMostPaired));
    if (!table_.ends_are_named) doubt_ends(table_, spread, stride_, tally_.loops);
    table_.refuse_if_in_doubt();  // all else depends on the ends
    doubt_ids(table_, sequence_, tally_);
    doubt_times(table_, spread);
  }

  bool is_negative(std::string_view cell) const {
    if (cell == "1" || cell == "+1" || cell == "+" || cell == "-1" || cell == "-") return cell[0] == '-';
    if (!to_real(cell)) lines_.fail("the sign {} is not a number", quote(cell));
    return to_real(cell) < 0;
  }

  void read_spell(Vertex u, Vertex v) {
    const std::string_view start = row_[Role::time];
    const std::string_view end = row_[Role::end];
    const bool always = start.starts_with('-') && is_unbounded(start);
    always ? timeline_.add(Nanoseconds{INT64_MIN} * kSecond) : timeline_.read(start, row_[Role::clock]);
    // Before its start, a 0 or -1 can only be a mark for no end.
    if (is_unbounded(end) || ((end == "0" || end == "-1") && timeline_.last() > (end == "0" ? 0 : -kSecond)))
      return;
    append(updates_, Update::erase(u, v), lines_);
    timeline_.read(end, row_[Role::end_clock]);
  }

  void order_and_clean() {
    const bool deletions =
        !columns_.has(Role::end) && !table_.bipartite && !std::ranges::all_of(updates_, &Update::is_insert);
    const bool directed = deletions && (table_.options.directed || table_.directed == true);
    columns_.has(Role::end) ? order_spells(updates_, timeline_, lines_) : timeline_.sort(updates_);
    if (const std::size_t time = columns_[Role::time]; table_.options.expire)
      expire_edges(sequence_, timeline_, time < table_.names.size() ? table_.names[time] : "", directed,
                   table_.options, lines_);
    timeline_.release();

    const Sequence raw = deletions && !directed && !table_.directed && !told_ ? sequence_ : Sequence();
    clean(sequence_, directed ? Direction::directed : Direction::undirected);
    if (raw.updates.empty() || sequence_.skipped.repeats == 0) return;
    const Sequence rival = cleaned_copy(raw, Direction::directed);
    const auto key = [](Update update) { return edge_key(update.u(), update.v()); };
    if (rival.skipped.absent <= sequence_.skipped.absent &&
        !std::ranges::equal(rival.updates, updates_, {}, key, key))
      table_.doubt(
          "'u v' and 'v u' come and go separately; use --directed to keep the edge while either is there");
    table_.refuse_if_in_doubt();
  }

  EdgeTable& table_;
  Sequence& sequence_;
  Columns& columns_ = table_.columns;
  Lines& lines_ = table_.lines;
  std::vector<Update>& updates_ = sequence_.updates;
  const bool told_ = table_.told() || table_.konect;
  const bool signs_delete_ = columns_.has(Role::weight) && !columns_.has(Role::end) &&
                             (table_.options.signs.empty() ? table_.weights == Weights::deletions
                                                           : table_.options.signs == "deletions");
  Rows row_{table_};
  VertexIds ids_;
  IdTally tally_;
  Timeline timeline_{lines_, table_.options.date_order};
  FewValues operations_{columns_[Role::op], table_};
  std::vector<FewValues> watched_;
  std::vector<Cells> spread_;
  std::size_t stride_ = 1;
  std::optional<Snapshots> snapshots_;
  Cells part_time_;
};

}  // namespace

void parse_table(Lines& lines, Format format, const ReadOptions& options, Sequence& sequence) {
  EdgeTable table{lines, options, format};
  read_comments(table);
  read_heading(table);
  choose_columns(table);
  TableParser(table, sequence).parse();

  Cells ignored;
  table.names.resize(std::max(table.columns.needed(), table.width));
  for (std::size_t i = 0; i < table.names.size(); ++i) {
    sequence.columns.push_back({table.names[i], std::string(table.columns.word_for(i))});
    if (!table.columns.uses(i) && !table.told() && ignored.size() < 12) ignored.push_back(table.describe(i));
  }
  if (!ignored.empty())
    lines.note_at(0, fmt::format("ignored: {}{}", fmt::join(ignored, ", "),
                                 table.columns.has(Role::time) ? "" : "; the rows keep their order"));
}

}  // namespace dynlab::detail

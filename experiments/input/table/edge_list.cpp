// KONECT, SNAP and other edge lists: one edge per row, perhaps with an operation, a weight and times.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "experiments/input/formats.hpp"
#include "experiments/input/limits.hpp"
#include "experiments/input/table/expiry.hpp"
#include "experiments/input/table/header.hpp"
#include "experiments/input/table/preamble.hpp"
#include "experiments/input/table/signs.hpp"
#include "experiments/input/table/spells.hpp"
#include "experiments/input/table/time_reader.hpp"
#include "experiments/input/table/vertex_ids.hpp"

namespace dynlab::detail {
namespace {

class EdgeListParser {
 public:
  EdgeListParser(Lines& lines, Format format, const ReadOptions& options, Sequence& sequence)
      : lines_(lines),
        options_(options),
        sequence_(sequence),
        preamble_(read_preamble(lines, format, options, sequence.notes)),
        columns_(preamble_.layout.columns),
        row_(lines, preamble_.layout.shape, columns_, sequence.notes),
        ids_(lines, is_bipartite()),
        signs_(preamble_, options, lines),
        operations_(preamble_.layout.suspects, lines),
        timeline_(lines),
        times_(lines, options.date_order, timeline_) {}

  Direction parse() {
    while (row_.next()) parse_row();
    if (sequence_.updates.empty()) lines_.fail_at(0, "the file holds no edges");
    sequence_.updates_read = sequence_.updates.size();
    sequence_.vertices = ids_.count();
    sequence_.label = ids_.labels();
    ids_.add_notes(sequence_.notes);
    note_doubts();
    note_shared_ids();

    times_.settle(sequence_.notes);
    const Direction direction = columns_.has(Role::end) ? Direction::undirected : settle_deletions();
    if (columns_.has(Role::time)) order_in_time(direction);
    if (preamble_.layout.unusual)
      note(0, "no header names the columns, so they are read as with " + columns_.option());
    const std::vector<std::string>& names = preamble_.layout.names;
    for (std::size_t i = 0; i < names.size(); ++i)
      sequence_.columns.push_back({names[i], std::string(columns_.word_for(i))});
    return direction;
  }

 private:
  void note(std::uint64_t line, std::string_view text) {
    sequence_.notes.push_back(lines_.locate(line, text));
  }

  bool is_bipartite() const { return options_.bipartite || preamble_.comments.bipartite; }
  std::string_view cell(Role role) const { return row_[columns_[role]]; }

  void parse_row() {
    if (sequence_.updates.empty()) {
      refuse_notation();
      remember_first_row();
    }
    const Vertex u = ids_.vertex(cell(Role::u), VertexIds::Side::left);
    const Vertex v = ids_.vertex(cell(Role::v), VertexIds::Side::right);
    operations_.read(row_);
    // Only the whole column shows what a negative value means, so until then it is kept as a deletion.
    const bool negative =
        columns_.has(Role::weight) && !columns_.has(Role::end) && signs_.is_negative(cell(Role::weight));
    append(sequence_.updates, negative ? Update::erase(u, v) : Update::insert(u, v), lines_);
    if (columns_.has(Role::end)) return read_spell(u, v);
    if (columns_.has(Role::time)) read_time(Role::time, Role::clock);
  }

  void read_spell(Vertex u, Vertex v) {
    if (is_open_start(cell(Role::time))) {
      times_.add_beginning();
    } else {
      read_time(Role::time, Role::clock);
    }
    const std::string_view end = cell(Role::end);
    if (is_open_end(end)) return;
    if (may_be_open_end(end) && to_time(end) < timeline_.last()) {
      if (!std::exchange(noted_open_end_, true))
        note(lines_.number(),
             fmt::format("the end {} is before its start, so it is taken to never come", quote(end)));
      return;
    }
    append(sequence_.updates, Update::erase(u, v), lines_);
    append(end_lines_, lines_.number(), lines_);
    if (columns_.has(Role::clock) && !columns_.has(Role::end_clock) && parse_clock(end))
      return times_.read_later_clock(cell(Role::time), end);
    read_time(Role::end, Role::end_clock);
  }

  void read_time(Role date, Role clock) {
    if (columns_.has(clock)) return times_.read(cell(date), cell(clock));
    times_.read(cell(date));
  }

  // The punctuation of `(a, b)` or `1 -> 2` would pass as part of a name.
  void refuse_notation() const {
    const std::string_view u = cell(Role::u);
    const std::string_view v = cell(Role::v);
    if (u.find('(') != std::string_view::npos && u.find(')') == std::string_view::npos &&
        row_.cells().back().ends_with(')') && row_.cells().back().find('(') == std::string_view::npos) {
      lines_.fail("remove the parentheses around rows such as " + quote(row_.text()));
    }
    if (row_.cells().size() > 2 && !v.empty() && v.find_first_not_of("<-=>") == std::string_view::npos) {
      const Columns shifted = columns_.with(Role::v, columns_[Role::v] + 1);
      lines_.fail(fmt::format("{} is not a vertex{}", quote(v), u == v ? "" : "; use " + shifted.option()));
    }
  }

  // Returns whether the directions of an edge need to be told apart, which they do only for deletions.
  Direction settle_deletions() {
    bool deletions = signs_.negatives_are_deletions(sequence_.notes);
    if (!deletions && columns_.has(Role::weight)) {
      for (Update& update : sequence_.updates) update = Update::insert(update.u(), update.v());
    }
    const Operations::Verdict verdict = operations_.settle(sequence_.updates, timeline_, sequence_.notes);
    if (verdict == Operations::Verdict::ignored) columns_.drop(Role::op);
    if (deletions && !columns_.has(Role::op)) columns_.assign(Role::op, columns_[Role::weight]);
    deletions |= verdict == Operations::Verdict::deletions;
    if (!deletions || is_bipartite()) return Direction::undirected;
    const std::optional<bool> directed = preamble_.comments.directed;
    if (!directed)
      note(0, "no header says that the edges are directed, so deleting 'u v' also deletes 'v u'");
    return directed.value_or(false) ? Direction::directed : Direction::undirected;
  }

  void order_in_time(Direction direction) {
    if (times_.saw_dates() && !options_.time_unit.empty())
      lines_.fail_at(0, "--time-unit applies to numbers, and the times are dates");
    if (columns_.has(Role::end)) return order_spells(sequence_.updates, timeline_, end_lines_, lines_);
    timeline_.sort(sequence_.updates);
    if (!options_.expire) return;
    const TimeColumn column{times_.saw_dates(), preamble_.layout.names[columns_[Role::time]]};
    expire_edges(sequence_, timeline_, column, direction, options_, lines_);
  }

  void remember_first_row() {
    first_line_ = lines_.number();
    const Fields& cells = row_.cells();
    if (cells.size() > 3 || !all_whole(cells) || !preamble_.layout.shape.header_row.empty()) return;
    for (const std::string_view field : cells) first_numbers_.push_back(to_whole(field).value_or(0));
  }

  std::uint64_t rows() const { return sequence_.updates.size() - end_lines_.size(); }

  // `n m` over m edges, `n n m` over m entries, or `n m` over the n lines of a 2-regular METIS graph.
  bool first_row_may_be_counts() const {
    const std::uint64_t others = rows() - 1;
    if (first_numbers_.size() < 2 || others < 2 || sequence_.format == "konect") return false;
    const std::uint64_t vertices = first_numbers_[0];
    const std::uint64_t count = first_numbers_.back();
    return count == others && ids_.largest_number() <= std::max(vertices, first_numbers_[1]) &&
           ids_.count() <= vertices + (first_numbers_.size() == 3 ? first_numbers_[1] : 2);
  }

  void note_doubts() {
    if (const auto& counts = preamble_.comments.counts;
        counts && (counts->edges != rows() || counts->vertices.value_or(ids_.count()) != ids_.count())) {
      const std::string vertices = counts->vertices ? fmt::format(" on {} vertices", *counts->vertices) : "";
      note(counts->line, fmt::format("the header declares {} edges{}, but the file holds {} on {}",
                                     counts->edges, vertices, rows(), ids_.count()));
    }
    if (first_row_may_be_counts()) {
      note(first_line_, "read as an edge, though it could be the graph's size; if so, put '%' before it");
    }
    const std::uint64_t hashtag =
        preamble_.comments.hashtag_line != 0 ? preamble_.comments.hashtag_line : row_.hashtag_line();
    if (hashtag != 0 && (ids_.has_names() || preamble_.layout.shape.starts_with_text)) {
      note(hashtag, "skipped as a comment; a name that starts with '#' needs quotes");
    }
  }

  void note_shared_ids() {
    const std::string& left = preamble_.layout.names[columns_[Role::u]];
    const std::string& right = preamble_.layout.names[columns_[Role::v]];
    if (is_bipartite() || !(preamble_.comments.mention_bipartite || names_two_kinds(left, right))) return;
    std::vector<bool> on_the_left(ids_.count());
    for (const Update update : sequence_.updates) on_the_left[update.u()] = true;
    const auto shared = std::find_if(sequence_.updates.begin(), sequence_.updates.end(),
                                     [&](Update update) { return on_the_left[update.v()]; });
    if (shared == sequence_.updates.end()) return;
    const std::string where =
        left.empty() ? "both columns" : fmt::format("both {} and {}", quote(left), quote(right));
    note(0, fmt::format("ids such as {} are in {}, and each is read as one vertex; if they are different "
                        "things, use --bipartite",
                        quote(sequence_.label(shared->v())), where));
  }

  Lines& lines_;
  const ReadOptions& options_;
  Sequence& sequence_;
  Preamble preamble_;
  Columns columns_;
  Rows row_;
  VertexIds ids_;
  Signs signs_;
  Operations operations_;
  Timeline timeline_;
  TimeReader times_;

  std::vector<std::uint64_t> end_lines_;
  bool noted_open_end_ = false;
  std::uint64_t first_line_ = 0;
  std::vector<std::uint64_t> first_numbers_;
};

}  // namespace

Direction parse_edge_list(Lines& lines, Format format, const ReadOptions& options, Sequence& sequence) {
  return EdgeListParser(lines, format, options, sequence).parse();
}

}  // namespace dynlab::detail

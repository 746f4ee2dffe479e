// Matrix Market: a banner, `rows columns entries`, then `i j [value]`, ids from 1. Each entry is an edge.
#include "experiments/core/text.hpp"
#include "experiments/input/limits.hpp"

namespace dynlab::detail {

void parse_matrix_market(Lines& lines, const ReadOptions& options, Sequence& sequence) {
  std::string_view line;
  for (; lines.next(line) && !is_row(line); lines.pass_over()) {
    if (is_matrix_market_banner(line) && lowercase(line).find("array") != std::string::npos)
      lines.fail("a dense 'array' matrix is not a graph; only 'coordinate' matrices are read");
  }
  Fields fields = fields_of(line);
  if (fields.size() != 3 || !all_whole(fields)) lines.fail("expected the size line 'ROWS COLUMNS ENTRIES'");
  const Vertex rows = declared_vertices(to_whole(fields[0]).value_or(0), lines);
  const Vertex columns = declared_vertices(to_whole(fields[1]).value_or(0), lines);
  const std::uint64_t entries = to_whole(fields[2]).value_or(0);
  const Vertex first_column = rows == columns ? 0 : rows;
  sequence.vertices = declared_vertices(std::uint64_t{first_column} + columns, lines);
  sequence.label = label_from_one;
  if (rows != columns) {
    lines.note("the matrix is not square, so rows and columns are different vertices");
    sequence.label = [first_column](Vertex v) {
      return v < first_column ? "left:" + label_from_one(v) : "right:" + label_from_one(v - first_column);
    };
  }

  std::size_t width = 0;
  Quota quota(options.limit, lines, sequence);
  while (lines.next_row(line)) {
    if (quota.is_met()) return;
    if (sequence.updates.size() == entries)
      lines.fail("more entries than the {} that the size line declares", entries);
    split_cells(line, ' ', fields);
    if (width == 0) width = std::clamp<std::size_t>(fields.size(), 2, 4);
    if (fields.size() != width) lines.fail("expected an entry of {} numbers, found {}", width, quote(line));
    const Vertex row = declared_id(fields[0], 1, rows, lines);
    const Vertex column = declared_id(fields[1], 1, columns, lines);
    append(sequence.updates, Update::insert(row, first_column + column), lines);
  }
  if (sequence.updates.size() < entries)
    lines.fail("the file ends early: it declares {} entries and holds {}", entries, sequence.updates.size());
}

}  // namespace dynlab::detail

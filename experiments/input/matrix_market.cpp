// Matrix Market: a banner, `rows columns entries`, then `i j [value]`, ids from 1. Each entry is an edge.
#include "experiments/core/text.hpp"
#include "experiments/input/limits.hpp"

namespace dynlab::detail {
namespace {

struct Size {
  Vertex rows;
  Vertex columns;
  std::uint64_t entries;
};

Size parse_size(Lines& lines) {
  for (std::string_view line; lines.next(line);) {
    if (is_matrix_market_banner(line) && lowercase(line).find("array") != std::string::npos)
      lines.fail("a dense 'array' matrix is not a graph; only 'coordinate' matrices are read");
    if (!is_row(line)) {
      lines.pass_over();
      continue;
    }
    const Fields fields = fields_of(line);
    if (fields.size() != 3 || !all_whole(fields))
      lines.fail("expected the size line 'ROWS COLUMNS ENTRIES', found {}", quote(line));
    const auto field = [&](std::size_t i) { return to_whole(fields[i]).value_or(0); };
    return {declared_vertices(field(0), lines), declared_vertices(field(1), lines), field(2)};
  }
  lines.fail("the file ends before the size line 'ROWS COLUMNS ENTRIES'");
}

}  // namespace

void parse_matrix_market(Lines& lines, const ReadOptions& options, Sequence& sequence) {
  const Size size = parse_size(lines);
  const Vertex first_column = size.rows == size.columns ? 0 : size.rows;
  sequence.vertices = declared_vertices(std::uint64_t{first_column} + size.columns, lines);
  sequence.label = label_from_one;
  if (size.rows != size.columns) {
    lines.note("the matrix is not square, so rows and columns are different vertices");
    sequence.label = [first_column](Vertex v) {
      return v < first_column ? "left:" + label_from_one(v) : "right:" + label_from_one(v - first_column);
    };
  }

  Fields fields;
  std::size_t width = 0;
  Quota quota(options.limit, lines, sequence);
  for (std::string_view line; lines.next_row(line);) {
    if (quota.is_met()) return;
    if (sequence.updates.size() == size.entries)
      lines.fail("more entries than the {} that the size line declares", size.entries);
    split_cells(line, ' ', fields);
    if (width == 0) width = std::clamp<std::size_t>(fields.size(), 2, 4);
    if (fields.size() != width) lines.fail("expected an entry of {} numbers, found {}", width, quote(line));
    const Vertex row = declared_id(fields[0], 1, size.rows, lines);
    const Vertex column = declared_id(fields[1], 1, size.columns, lines);
    append(sequence.updates, Update::insert(row, first_column + column), lines);
  }
  if (sequence.updates.size() < size.entries)
    lines.fail("the file ends early: it declares {} entries and holds {}", size.entries,
               sequence.updates.size());
}

}  // namespace dynlab::detail

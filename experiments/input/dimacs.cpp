// DIMACS: `c` comments, `p edge n m`, then `e u v`, ids from 1. The arcs `a u v w` of the shortest-path
// challenge and the bare `u v` of PACE are edges too.
#include "experiments/input/limits.hpp"

namespace dynlab::detail {
namespace {

// Passes over comments and vertex weights.
bool next_statement(Lines& lines, std::string_view& line, Fields& fields) {
  for (; lines.next_row(line); lines.pass_over()) {
    if (trim(line).starts_with('c')) continue;
    split_cells(line, ' ', fields);
    if (fields.empty()) lines.fail("cannot read {}", quote(line));
    if (fields[0] != "n") return true;
  }
  return false;
}

}  // namespace

void parse_dimacs(Lines& lines, const ReadOptions& options, Sequence& sequence) {
  std::string_view line;
  Fields fields;
  if (!next_statement(lines, line, fields) || fields.size() != 4 || fields[0] != "p" ||
      !all_whole({fields[2], fields[3]}))
    lines.fail("expected the DIMACS problem line 'p edge VERTICES EDGES'");
  const std::uint64_t header_line = lines.number();
  const std::uint64_t edges = to_whole(fields[3]).value_or(0);
  sequence.vertices = declared_vertices(to_whole(fields[2]).value_or(0), lines);
  sequence.label = label_from_one;

  Quota quota(options.limit, lines, sequence);
  while (next_statement(lines, line, fields)) {
    if (quota.is_met()) return;
    const bool tagged = (fields[0] == "e" || fields[0] == "a") && (fields.size() == 3 || fields.size() == 4);
    if (!tagged && !(fields.size() == 2 && all_whole(fields)))
      lines.fail("expected an edge 'e u v', found {}", quote(line));
    const Vertex u = declared_id(fields[tagged ? 1 : 0], 1, sequence.vertices, lines);
    const Vertex v = declared_id(fields[tagged ? 2 : 1], 1, sequence.vertices, lines);
    append(sequence.updates, Update::insert(u, v), lines);
  }
  note_count(edges, sequence.updates.size(), "edges", header_line, lines);
}

}  // namespace dynlab::detail

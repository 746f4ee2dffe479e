// DIMACS: `c` comments, `p edge n m`, then `e u v`, ids from 1. The arcs `a u v w` of the shortest-path
// challenge and the bare `u v` of PACE are edges too.
#include <fmt/format.h>

#include "experiments/input/formats.hpp"
#include "experiments/input/limits.hpp"
#include "experiments/input/quota.hpp"

namespace dynlab::detail {
namespace {

// Passes over comments and vertex weights.
bool next_statement(Lines& lines, std::string_view& line, Fields& fields) {
  for (; lines.next_row(line); lines.pass_over()) {
    if (trim(line).starts_with('c')) continue;
    if (!split_fields(line, ' ', fields) || fields.empty()) lines.fail("cannot read " + quote(line));
    if (fields[0] != "n") return true;
  }
  return false;
}

struct ProblemLine {
  std::uint64_t vertices;
  std::uint64_t edges;
  bool lists_an_order;  ///< of the vertices, one per line, before the edges
};

ProblemLine parse_problem(Lines& lines) {
  std::string_view line;
  Fields fields;
  const bool stated = next_statement(lines, line, fields) && fields.size() >= 4 && fields[0] == "p" &&
                      all_whole({fields.begin() + 2, fields.end()});
  const auto number = [&](std::size_t i) { return to_whole(fields[i]).value_or(0); };
  if (stated && fields.size() == 4) return {number(2), number(3), false};
  // PACE's `p ocr LEFT RIGHT EDGES [CUTWIDTH]` numbers both sides in one range.
  if (stated && fields[1] == "ocr" && fields.size() <= 6) {
    return {std::uint64_t{declared_vertices(number(2), lines)} + declared_vertices(number(3), lines),
            number(4), fields.size() == 6};
  }
  lines.fail("expected the DIMACS problem line 'p edge VERTICES EDGES'");
}

}  // namespace

void parse_dimacs(Lines& lines, const ReadOptions& options, Sequence& sequence) {
  const ProblemLine problem = parse_problem(lines);
  const std::uint64_t header_line = lines.number();
  sequence.vertices = declared_vertices(problem.vertices, lines);
  sequence.label = label_from_one;

  Quota quota(options.limit, lines, sequence);
  Fields fields;
  for (std::string_view line; next_statement(lines, line, fields);) {
    if (problem.lists_an_order && fields.size() == 1 && sequence.updates.empty()) {
      lines.pass_over();
      continue;
    }
    if (quota.is_met()) return;
    const bool tagged = (fields[0] == "e" || fields[0] == "a") && (fields.size() == 3 || fields.size() == 4);
    if (!tagged && !(fields.size() == 2 && all_whole(fields))) {
      lines.fail("expected an edge 'e u v', found " + quote(line));
    }
    const Vertex u = declared_id(fields[tagged ? 1 : 0], 1, sequence.vertices, lines);
    const Vertex v = declared_id(fields[tagged ? 2 : 1], 1, sequence.vertices, lines);
    append(sequence.updates, Update::insert(u, v), lines);
  }
  if (problem.edges != sequence.updates.size()) {
    sequence.notes.push_back(
        lines.locate(header_line, fmt::format("the header declares {} edges, but the file holds {}",
                                              problem.edges, sequence.updates.size())));
  }
}

}  // namespace dynlab::detail

// METIS: `n m [fmt [ncon]]`, then one line per vertex with its neighbors, ids from 1. Every edge is listed
// at both ends and is inserted where it first appears.
#include <set>

#include "experiments/input/hash_map.hpp"
#include "experiments/input/limits.hpp"

namespace dynlab::detail {
namespace {

struct Header {
  std::uint64_t vertices = 0;
  std::uint64_t edges = 0;
  std::uint64_t vertex_values = 0;  // a size and weights, before the neighbors
  bool edge_weights = false;
};

std::optional<Header> to_header(std::string_view line) {
  const Fields fields = fields_of(line);
  if (fields.size() < 2 || fields.size() > 4 || !all_whole(fields)) return std::nullopt;
  const auto field = [&](std::size_t i) { return i < fields.size() ? to_whole(fields[i]).value_or(0) : 0; };
  const std::uint64_t flags = field(2);
  if (flags > 111 || flags / 10 % 10 > 1 || flags % 10 > 1 || field(3) > kMaxLineBytes) return std::nullopt;
  const std::uint64_t weights = flags / 10 % 10 * std::max<std::uint64_t>(field(3), 1);
  return Header{field(0), field(1), flags / 100 + weights, flags % 10 == 1};
}

// Returns false if a weight is missing or is no number.
template <class Visit>
bool for_each_neighbor(std::string_view line, const Header& header, Visit visit) {
  line = trim(line);
  for (std::uint64_t i = 0; i < header.vertex_values; ++i) {
    if (!to_real(take_word(line))) return false;
  }
  for (std::string_view id; !(id = take_word(line)).empty();) {
    visit(id);
    if (header.edge_weights && !to_real(take_word(line))) return false;
  }
  return true;
}

struct VertexLine {
  std::uint64_t number;
  std::uint64_t balance;  // the hashes of the smaller neighbors that it lists, less those that list it
};

}  // namespace

bool fits_metis(const Sample& sample) {
  constexpr std::size_t kEnoughArcs = 1 << 16;
  auto line = std::find_if(sample.lines.begin(), sample.lines.end(), is_row);
  const auto header = line == sample.lines.end() ? std::nullopt : to_header(*line++);
  if (!header) return false;

  std::set<std::pair<std::uint64_t, std::uint64_t>> arcs;
  std::uint64_t seen = 0;
  bool valid = true;
  for (; line != sample.lines.end() && valid && arcs.size() < kEnoughArcs; ++line) {
    if (is_comment(*line) || (seen == header->vertices && !is_row(*line))) continue;
    ++seen;
    const bool complete = for_each_neighbor(*line, *header, [&](std::string_view id) {
      const std::uint64_t neighbor = to_whole(id).value_or(0);
      valid = valid && neighbor >= 1 && neighbor <= header->vertices && arcs.emplace(seen, neighbor).second;
    });
    valid = valid && complete && seen <= header->vertices;
  }
  if (!valid || arcs.size() / 2 > header->edges) return false;

  bool mutual = false;
  for (const auto& [from, to] : arcs) {
    if (from == to || (to <= seen && !arcs.contains({to, from}))) return false;
    mutual |= to <= seen;
  }
  if (!sample.reaches_end || line != sample.lines.end()) return mutual;
  return seen == header->vertices && arcs.size() / 2 == header->edges && seen > 0;
}

void parse_metis(Lines& lines, const ReadOptions& options, Sequence& sequence) {
  std::string_view line;
  if (!lines.next_row(line)) lines.fail("the file ends before the METIS header");
  const auto header = to_header(line);
  if (!header) lines.fail("expected the METIS header 'VERTICES EDGES [FMT [NCON]]', found {}", quote(line));
  const std::uint64_t header_line = lines.number();
  const Vertex vertices = sequence.vertices = declared_vertices(header->vertices, lines);
  sequence.label = label_from_one;

  const SaltedHash hash;
  std::vector<VertexLine> read;
  Quota quota(options.limit, lines, sequence);
  Vertex u = 0;
  bool stopped = false;
  while (lines.next(line)) {
    if (is_comment(line) || (u == vertices && !is_row(line))) {
      lines.pass_over();
      continue;
    }
    if (line.size() > kIdleBytesPerLine && !is_row(line)) lines.pass_over();  // a vertex, but mere padding
    stopped = quota.is_met();
    if (stopped) break;
    if (u == vertices) lines.fail("more lines than the {} declared vertices", vertices);
    append(read, {lines.number(), 0}, lines);
    const bool complete = for_each_neighbor(line, *header, [&](std::string_view id) {
      const Vertex v = declared_id(id, 1, vertices, lines);
      if (v < u) return void(read.back().balance += hash(v));
      append(sequence.updates, Update::insert(u, v), lines);
    });
    if (!complete) lines.fail("a weight that the header announces is missing or is not a number");
    ++u;
  }
  if (!stopped && u < vertices)
    lines.fail("the file ends early, after {} of {} vertices (an isolated one needs an empty line)", u,
               vertices);
  for (const Update edge : sequence.updates) {
    if (edge.u() < edge.v() && edge.v() < u) read[edge.v()].balance -= hash(edge.u());
  }
  if (const auto odd = std::ranges::find_if(read, &VertexLine::balance); odd != read.end()) {
    lines.fail_at(odd->number,
                  "the neighbors of vertex {} disagree with the lines above; METIS lists every edge at both "
                  "ends, and an empty line is a vertex",
                  odd - read.begin() + 1);
  }
  if (!stopped) note_count(header->edges, sequence.updates.size(), "edges", header_line, lines);
}

}  // namespace dynlab::detail

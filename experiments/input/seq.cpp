// DynGraphLab's update sequences: `# n count`, then `1 u v` to insert and `0 u v` to delete, ids from 0.
// A number after the ids, such as a weight, is ignored.
// What a replay needs beyond that goes on the first line, because DynMatch takes every other for an update.
#include <fmt/compile.h>

#include "experiments/input/limits.hpp"

namespace dynlab::detail {
namespace {

void parse_mark(std::string_view mark, const Lines& lines, Sequence& sequence) {
  const std::string_view key = mark.substr(0, mark.find('=') + 1);
  const std::string_view value = mark.substr(key.size());
  const auto number = [&](std::uint64_t most) {
    const auto whole = to_whole(value);
    if (!whole || *whole > most) lines.fail("{} needs a whole number up to {}", quote(mark), most);
    return *whole;
  };
  if ((key == "target=" || key == "target_seed=") && !sequence.target) sequence.target.emplace();
  if (key == "warmup=") {
    sequence.warmup_updates = number(kMaxUpdates);
  } else if (key == "delta=") {
    sequence.degree_bound = number(kMaxVertices);
  } else if (key == "target=" && sequence.target) {
    sequence.target->algorithm = escaped(value);
  } else if (key == "target_seed=" && sequence.target) {
    sequence.target->seed = number(UINT64_MAX);
  } else {
    lines.note(quote(mark) + " in the header is ignored");
  }
}

// Returns the declared number of updates.
std::optional<std::uint64_t> parse_header(Lines& lines, Sequence& sequence) {
  std::string_view line;
  while (lines.next(line) && !is_row(line)) {
    lines.pass_over();
    std::string_view rest = trim(line);
    if (!rest.starts_with('#')) continue;
    rest.remove_prefix(1);
    const auto vertices = to_whole(take_word(rest));
    std::string_view word = take_word(rest);
    const auto count = to_whole(word);
    if (!vertices || (!count && !word.empty())) continue;

    sequence.vertices = declared_vertices(*vertices, lines);
    for (std::size_t marks = 0; !(word = take_word(rest)).empty(); ++marks) {
      if (marks == kMaxFields) lines.fail("the header has too many words");
      parse_mark(word, lines, sequence);
    }
    if (sequence.target && sequence.target->algorithm.empty()) lines.fail("the header lacks target=NAME");
    return count;
  }
  lines.fail("a .seq file must start with '# VERTICES UPDATES'; for an edge table use --format edges");
}

// Reads " 123" at `at`. Nine digits cannot overflow; longer ids take the general path.
bool take_short_id(const char*& at, const char* end, Vertex& id) {
  if (at == end || !is_blank(*at)) return false;
  const char* const first = ++at;
  for (id = 0; at != end && is_digit(*at); ++at) id = 10 * id + (*at - '0');
  return at != first && at - first <= 9;
}

// A line as programs write it.
bool parse_plain_update(std::string_view line, Vertex vertices, Update& update) {
  if (line.empty() || (line[0] | 1) != '1') return false;
  const char* at = line.data() + 1;
  const char* const end = line.data() + line.size();
  Vertex u = 0;
  Vertex v = 0;
  if (!take_short_id(at, end, u) || !take_short_id(at, end, v) || at != end) return false;
  update = line[0] == '1' ? Update::insert(u, v) : Update::erase(u, v);
  return u < vertices && v < vertices;
}

Update parse_update(std::string_view line, Vertex vertices, const Lines& lines, Fields& fields) {
  split_cells(line, ' ', fields);
  const bool complete = fields.size() == 3 || (fields.size() == 4 && to_real(fields[3]));
  const std::uint64_t operation = complete ? to_whole(fields[0]).value_or(2) : 2;
  if (operation > 1) lines.fail("expected '1 u v' (insert) or '0 u v' (delete), found {}", quote(line));
  const Vertex u = declared_id(fields[1], 0, vertices, lines);
  const Vertex v = declared_id(fields[2], 0, vertices, lines);
  return operation == 1 ? Update::insert(u, v) : Update::erase(u, v);
}

}  // namespace

void parse_seq(Lines& lines, const ReadOptions& options, Sequence& sequence) {
  const auto declared = parse_header(lines, sequence);
  const std::uint64_t header_line = lines.number();
  std::vector<Update>& updates = sequence.updates;
  Quota quota(options.limit, lines, sequence);
  // The count may be wrong, so it is believed only as far as the size of the file allows.
  const std::uint64_t room = lines.origin().known_size / std::size("1 0 1");
  reserve_checked(updates, std::min({declared.value_or(0), room, quota.least()}), lines);

  Fields fields;
  for (std::string_view line; lines.next(line);) {
    Update update;
    if (!parse_plain_update(line, sequence.vertices, update)) {
      if (!is_row(line)) {
        lines.pass_over();
        continue;
      }
      update = parse_update(line, sequence.vertices, lines, fields);
    }
    if (quota.is_met()) return;
    append(updates, update, lines);
  }

  if (sequence.warmup_updates > updates.size())
    lines.fail_at(header_line, "warmup={} exceeds the {} updates in the file", sequence.warmup_updates,
                  updates.size());
  note_count(declared.value_or(updates.size()), updates.size(), "updates", header_line, lines);
}

void write_seq(const Sequence& sequence, std::ostream& out) {
  out << fmt::format("# {} {}", sequence.vertices, sequence.updates.size());
  if (sequence.warmup_updates > 0) out << " warmup=" << sequence.warmup_updates;
  if (sequence.degree_bound > sequence.max_degree) out << " delta=" << sequence.degree_bound;
  if (const auto& target = sequence.target)
    out << " target=" << target->algorithm << " target_seed=" << target->seed;
  std::vector<char> block(1 << 16);
  char* end = block.data();
  for (const Update edge : sequence.updates) {
    end = fmt::format_to(end, FMT_COMPILE("\n{} {} {}"), edge.is_insert() ? '1' : '0', edge.u(), edge.v());
    if (&block.back() - end < 32) out.write(block.data(), std::exchange(end, block.data()) - block.data());
  }
  out.write(block.data(), end - block.data()) << '\n';
}

}  // namespace dynlab::detail

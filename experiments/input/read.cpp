#include "experiments/input/read.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "experiments/core/error.hpp"
#include "experiments/core/text.hpp"
#include "experiments/input/fields.hpp"
#include "experiments/input/formats.hpp"
#include "experiments/input/table/columns.hpp"
#include "experiments/input/table/date.hpp"

namespace dynlab::detail {
namespace {

Format format_named(const std::string& name) {
  const auto* found = std::find(kFormatNames.begin(), kFormatNames.end(), lowercase(name));
  if (found == kFormatNames.end())
    throw UsageError(unknown_name("--format", printable(name), format_names()));
  return static_cast<Format>(found - kFormatNames.begin());
}

void refuse_edge_list_options(const ReadOptions& options, const Lines& lines, std::string_view format) {
  if (options.expire) lines.fail(fmt::format("--expire needs times, and the {} format has none", format));
  if (const std::string_view option = table_option(options); !option.empty()) {
    lines.fail(fmt::format("{} applies to edge lists, not to the {} format", option, format));
  }
}

// A wrong column, or a deletion read as an insertion, mostly shows in this way.
void note_large_loss(Sequence& sequence) {
  constexpr double kLargePart = 0.2;
  const auto [loops, repeats, absent] = sequence.skipped;
  const std::uint64_t dropped = loops + repeats + absent;
  if (dropped == 0 || dropped < kLargePart * sequence.updates_read) return;
  sequence.notes.push_back(fmt::format(
      "{}: cleaning dropped {} of the {} updates in its rows ({} loops, {} insertions of a present edge, {} "
      "deletions of an absent one); `dynlab info` shows how they were understood",
      printable(sequence.name), dropped, sequence.updates_read, loops, repeats, absent));
}

Direction parse(Lines lines, const ReadOptions& options, Sequence& sequence) {
  const Sample start = lines.peek(1);
  if (start.reaches_end &&
      std::all_of(start.lines.begin(), start.lines.end(), [](auto line) { return trim(line).empty(); })) {
    lines.fail("the file is empty");
  }
  if (lines.origin().in_archive) sequence.notes.push_back(lines.locate(0, "read this member of the archive"));

  const Format format =
      options.format.empty() ? detect_format(lines, sequence.notes) : format_named(options.format);
  sequence.format = kFormatNames[static_cast<std::size_t>(format)];
  if (format == Format::konect || format == Format::edges) {
    return parse_edge_list(lines, format, options, sequence);
  }
  refuse_edge_list_options(options, lines, sequence.format);
  if (format == Format::seq) parse_seq(lines, options, sequence);
  if (format == Format::metis) parse_metis(lines, options, sequence);
  if (format == Format::mtx) parse_matrix_market(lines, options, sequence);
  if (format == Format::dimacs) parse_dimacs(lines, options, sequence);
  sequence.updates_read = sequence.updates.size();
  return Direction::undirected;
}

}  // namespace

std::vector<std::string> format_names() { return {kFormatNames.begin(), kFormatNames.end()}; }

void check(const ReadOptions& options) {
  if (!options.format.empty()) format_named(options.format);
  if (!options.columns.empty()) columns_from_option(options.columns);
  if (!options.signs.empty() && options.signs != "deletions" && options.signs != "weights") {
    throw UsageError(unknown_name("--signs", printable(options.signs), {"deletions", "weights"}));
  }
  if (options.expire) check(*options.expire);
  if (!options.time_unit.empty()) time_unit_named(options.time_unit);
  if (!options.date_order.empty()) date_order_named(options.date_order);
}

std::string_view table_option(const ReadOptions& options) {
  if (!options.columns.empty()) return "--columns";
  if (!options.signs.empty()) return "--signs";
  if (options.expire) return "--expire";
  if (options.bipartite) return "--bipartite";
  if (!options.time_unit.empty()) return "--time-unit";
  return options.date_order.empty() ? "" : "--date-order";
}

Sequence read_cleaned(SourcePtr source, const ReadOptions& options) {
  Sequence sequence;
  sequence.name = source->origin().file_name == "-" ? "stdin" : source->origin().file_name;
  const Direction direction = parse(Lines(unwrap(std::move(source))), options, sequence);
  clean(sequence, direction);
  return sequence;
}

Sequence read_sequence(const std::string& path, const ReadOptions& options) {
  check(options);
  Sequence sequence = read_cleaned(open_file(path), options);
  const Vertex declared_bound = sequence.degree_bound;
  summarize(sequence);
  if (declared_bound > 0 && declared_bound < sequence.max_degree) {
    sequence.notes.push_back(fmt::format("{}: the header says delta={}, but a degree reaches {}",
                                         printable(sequence.name), declared_bound, sequence.max_degree));
  }
  note_large_loss(sequence);
  return sequence;
}

}  // namespace dynlab::detail

#include "experiments/input/read.hpp"

#include "experiments/core/error.hpp"
#include "experiments/core/text.hpp"
#include "experiments/input/fields.hpp"
#include "experiments/input/formats.hpp"
#include "experiments/input/table/columns.hpp"

namespace dynlab::detail {
namespace {

// The place of `value` among the `choices` of an option.
std::size_t choice(const char* option, const std::string& value, const std::vector<std::string>& choices) {
  const auto found = std::find(choices.begin(), choices.end(), value);
  if (found == choices.end()) throw UsageError(unknown_name(option, printable(value), choices));
  return found - choices.begin();
}

Format format_named(const std::string& name) {
  return static_cast<Format>(choice("--format", lowercase(name), {kFormatNames.begin(), kFormatNames.end()}));
}

// Rows that change nothing are common in real files, but a user who counts rows should hear of them.
void note_large_loss(Sequence& sequence) {
  constexpr double kLargePart = 0.2;
  const auto [loops, repeats, absent] = sequence.skipped;
  const std::uint64_t dropped = loops + repeats + absent;
  if (dropped == 0 || dropped < kLargePart * sequence.updates_read) return;
  sequence.notes.push_back(
      fmt::format("{}: cleaning dropped {} of the {} updates in its rows ({} loops, {} insertions of a "
                  "present edge, {} deletions of an absent one)",
                  printable(sequence.name), dropped, sequence.updates_read, loops, repeats, absent));
}

}  // namespace

bool ReadOptions::asks_for_snapshots() const { return lowercase(format) == "snapshots"; }

void check(const ReadOptions& options) {
  if (!options.format.empty()) format_named(options.format);
  if (!options.columns.empty()) columns_from_option(options.columns);
  if (!options.signs.empty()) choice("--signs", options.signs, {"deletions", "weights"});
  if (options.expire && to_nanoseconds(options.expire->seconds()).value_or(0) <= 0)
    throw UsageError("--expire must be from 1e-9 to 9e18 seconds, not " + options.expire->text());
  if (!options.time_unit.empty() && find_time_unit(options.time_unit) == nullptr)
    choice("--time-unit", options.time_unit, split("ns us ms s m h d w yyyymmdd", ' '));
  if (!options.date_order.empty())
    choice("--date-order", lowercase(options.date_order), {"dmy", "mdy", "ymd"});
}

std::string_view table_option(const ReadOptions& options) {
  if (!options.columns.empty()) return "--columns";
  if (!options.signs.empty()) return "--signs";
  if (options.expire) return "--expire";
  if (options.bipartite) return "--bipartite";
  if (options.directed) return "--directed";
  if (options.header) return "--header";
  if (!options.time_unit.empty()) return "--time-unit";
  return options.date_order.empty() ? "" : "--date-order";
}

Sequence read_graph(SourcePtr source, const ReadOptions& options) {
  Sequence sequence{.name = source->origin().file_name == "-" ? "stdin" : source->origin().file_name};
  Lines lines(unwrap(std::move(source)), sequence.notes);
  const Sample start = lines.peek(1);
  if (start.reaches_end && std::ranges::all_of(start.lines, [](auto line) { return trim(line).empty(); }))
    lines.fail("the file is empty");
  if (lines.origin().file_name != sequence.name && lines.origin().file_name != "-")
    lines.note("read this member of the archive");

  const Format format =
      options.format.empty() ? detect_format(lines, !options.columns.empty()) : format_named(options.format);
  sequence.format = kFormatNames[static_cast<std::size_t>(format)];
  if (format == Format::konect || format == Format::edges || format == Format::snapshots) {
    parse_table(lines, format, options, sequence);
    return sequence;
  }
  if (const std::string_view option = table_option(options); !option.empty())
    lines.fail("{} applies to edge tables, not to the {} format", option, sequence.format);
  if (format == Format::seq) parse_seq(lines, options, sequence);
  if (format == Format::metis) parse_metis(lines, options, sequence);
  if (format == Format::mtx) parse_matrix_market(lines, options, sequence);
  if (format == Format::dimacs) parse_dimacs(lines, options, sequence);
  sequence.updates_read = sequence.updates.size();
  clean(sequence, Direction::undirected);
  return sequence;
}

Sequence read_cleaned(SourcePtr source, const ReadOptions& options) {
  source = decompress(std::move(source));
  if (options.asks_for_snapshots() && is_archive(*source)) return read_archive(std::move(source), options);
  const std::string name = source->origin().name;
  Sequence sequence = read_graph(std::move(source), options);
  if (!sequence.columns.empty() && sequence.updates_read == 0)
    throw UsageError(name + ": the file holds no edges");
  return sequence;
}

Sequence read_sequence(const std::string& path, const ReadOptions& options) {
  check(options);
  std::error_code ignored;
  Sequence sequence = path != "-" && std::filesystem::is_directory(path, ignored)
                          ? read_folder(path, options)
                          : read_cleaned(open_file(path), options);
  const Vertex declared_bound = sequence.degree_bound;
  summarize(sequence);
  if (declared_bound > 0 && declared_bound < sequence.max_degree)
    sequence.notes.push_back(fmt::format("{}: the header says delta={}, but a degree reaches {}",
                                         printable(sequence.name), declared_bound, sequence.max_degree));
  note_large_loss(sequence);
  return sequence;
}

}  // namespace dynlab::detail

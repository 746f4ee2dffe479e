// One parser per format. Each fills in the vertices, the labels and the updates.
#pragma once

#include <array>

#include "experiments/input/lines.hpp"
#include "experiments/input/read.hpp"

namespace dynlab::detail {

enum class Format { seq, konect, edges, metis, mtx, dimacs, snapshots };

/// In the order of `Format`.
inline constexpr std::array<std::string_view, 7> kFormatNames{"seq", "konect", "edges",    "metis",
                                                              "mtx", "dimacs", "snapshots"};

/// The content decides, and the name settles what it leaves open. Consumes nothing. Throws UsageError if
/// two formats fit.
Format detect_format(Lines& lines, bool columns_are_given);
/// By the extension, looking past that of a compressor.
std::optional<Format> format_by_name(std::string_view file_name);
/// Throws UsageError if the file starts like a format that is not read, and would pass as a table.
void refuse_foreign_format(const Sample& sample, const Lines& lines);

bool is_matrix_market_banner(std::string_view line);
/// `% sym`, `% asym` or `% bip`, and perhaps the kind of weights.
bool is_konect_header(std::string_view line);
/// Whether the sample is the start of a valid METIS file, and by more than chance.
bool fits_metis(const Sample& sample);

void parse_seq(Lines& lines, const ReadOptions& options, Sequence& sequence);
void parse_metis(Lines& lines, const ReadOptions& options, Sequence& sequence);
void parse_matrix_market(Lines& lines, const ReadOptions& options, Sequence& sequence);
void parse_dimacs(Lines& lines, const ReadOptions& options, Sequence& sequence);
/// `format` is `konect`, `edges` or `snapshots`. Unlike the others, it also cleans the updates.
void parse_table(Lines& lines, Format format, const ReadOptions& options, Sequence& sequence);

/// Whether (u, v) and (v, u) come and go separately. The edge then exists while either does.
enum class Direction { undirected, directed };
/// Drops loops, insertions of a present edge and deletions of an absent one, and counts them in `skipped`.
/// Takes linear time and eight bytes of scratch per update.
void clean(Sequence& sequence, Direction direction);
Sequence cleaned_copy(const Sequence& sequence, Direction direction);

/// One file in any format, as a clean sequence.
Sequence read_graph(SourcePtr source, const ReadOptions& options);
/// The snapshots in a folder, and in an archive.
Sequence read_folder(const std::string& path, const ReadOptions& options);
Sequence read_archive(SourcePtr source, const ReadOptions& options);

/// All of `read_sequence` but `check` and `summarize`, on bytes from anywhere.
Sequence read_cleaned(SourcePtr source, const ReadOptions& options);

inline std::string label_from_one(Vertex v) { return std::to_string(std::uint64_t{v} + 1); }

}  // namespace dynlab::detail

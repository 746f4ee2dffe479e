// One parser per format. Each fills in the vertices, the labels, the notes and the updates, not yet cleaned.
#pragma once

#include "experiments/core/sequence.hpp"
#include "experiments/input/byte_source.hpp"
#include "experiments/input/clean.hpp"
#include "experiments/input/detect.hpp"
#include "experiments/input/lines.hpp"
#include "experiments/input/read.hpp"

namespace dynlab::detail {

void parse_seq(Lines& lines, const ReadOptions& options, Sequence& sequence);
void parse_metis(Lines& lines, const ReadOptions& options, Sequence& sequence);
void parse_matrix_market(Lines& lines, const ReadOptions& options, Sequence& sequence);
void parse_dimacs(Lines& lines, const ReadOptions& options, Sequence& sequence);
/// `format` is `konect` or `edges`.
Direction parse_edge_list(Lines& lines, Format format, const ReadOptions& options, Sequence& sequence);

/// Whether the sample is the start of a valid METIS file, and by more than chance.
bool fits_metis(const Sample& sample);

/// All of `read_sequence` but `check` and `summarize`, on bytes from anywhere.
Sequence read_cleaned(SourcePtr source, const ReadOptions& options);

inline std::string label_from_one(Vertex v) { return std::to_string(std::uint64_t{v} + 1); }

}  // namespace dynlab::detail

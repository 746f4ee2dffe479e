#include "experiments/input/foreign.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "experiments/core/text.hpp"
#include "experiments/input/cells.hpp"
#include "experiments/input/detect.hpp"

namespace dynlab::detail {
namespace {

const char* named_by_first_row(const Sample& sample) {
  const auto first = std::find_if(sample.lines.begin(), sample.lines.end(), is_row);
  if (first == sample.lines.end()) return nullptr;
  const std::string line = lowercase(trim(*first));
  const auto starts = [&](auto... prefix) { return (line.starts_with(prefix) || ...); };
  const auto mentions = [&](std::string_view text) {
    return std::any_of(first, sample.lines.end(), [&](auto row) { return row.find(text) != row.npos; });
  };
  if (starts("<?xml", "<!--", "<graphml", "<gexf", "<!doctype", "<html")) {
    return mentions("<graphml") ? "GraphML (XML)" : mentions("<gexf") ? "GEXF (XML)" : "XML or a web page";
  }
  if (starts("{", "[")) return "JSON";
  if (starts("*vertices", "*network", "*arcs", "*edges")) return "a Pajek file";
  if (starts("version https://git-lfs")) return "a Git LFS pointer";
  if (line == "graph" || starts("graph [", "graph[", "creator \"")) return "GML";
  if (starts("version ", "comment \"") && mentions("graph [")) return "GML";
  if (starts("graph", "digraph", "strict ") && line.find('{') != std::string::npos) return "Graphviz DOT";
  if (starts("nodedef>")) return "GDF";
  if (starts("dl n=", "dl n =")) return "UCINET DL";
  if (starts("leda.graph")) return "LEDA";
  if (starts("(tlp ")) return "a Tulip file";
  return nullptr;
}

enum class Likeness { none, some, strong };

// LGL has `# vertex`, and under it a line `neighbor` or `neighbor weight` for each edge. With whole numbers
// for all of these, it is also an edge list in sections.
Likeness likeness_to_lgl(const Sample& sample, bool named_so) {
  std::size_t headings = 0;
  std::size_t rows = 0;
  std::size_t lone_neighbors = 0;
  bool whole_headings = true;
  bool whole_neighbors = true;
  bool whole_weights = true;
  for (const std::string_view line : sample.lines) {
    if (trim(line).empty()) continue;
    const Fields words = fields_of(line);
    if (words.size() == 2 && words[0] == "#") {
      ++headings;
      whole_headings = whole_headings && to_whole(words[1]);
      continue;
    }
    if (headings == 0 || is_comment(line) || words.empty() || words.size() > 2 ||
        line.find_first_of(",;|") != line.npos || (words.size() == 2 && !to_real(words[1]))) {
      return Likeness::none;
    }
    ++rows;
    lone_neighbors += words.size() == 1 ? 1 : 0;
    whole_neighbors = whole_neighbors && to_whole(words[0]);
    whole_weights = whole_weights && (words.size() == 1 || to_whole(words[1]));
  }
  if (rows == 0) return Likeness::none;
  if (named_so || lone_neighbors == rows) return Likeness::strong;
  if (headings < 2 || whole_headings != whole_neighbors) return Likeness::none;
  return lone_neighbors > 0 || !whole_weights ? Likeness::strong : Likeness::some;
}

}  // namespace

void refuse_foreign_format(const Sample& sample, const Lines& lines, std::vector<std::string>& notes) {
  const char* format = named_by_first_row(sample);
  const bool named_lgl = lowercase(lines.origin().file_name).find(".lgl") != std::string::npos;
  const Likeness lgl = likeness_to_lgl(sample, named_lgl);
  if (format == nullptr && lgl == Likeness::strong) format = "LGL";
  if (format != nullptr) {
    lines.fail(fmt::format("looks like {}, which is not read; convert it to one that --format offers: {}",
                           format, fmt::join(kFormatNames, ", ")));
  }
  if (lgl == Likeness::some) {
    notes.push_back(lines.locate(0,
                                 "the lines with '#' are skipped as comments; if they are vertices, this is "
                                 "LGL, which is not read and has to be converted to an edge list"));
  }
}

}  // namespace dynlab::detail

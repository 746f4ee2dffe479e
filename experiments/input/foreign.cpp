// Graph formats that are not read, and would pass as tables with strange names for vertices.
#include "experiments/core/text.hpp"
#include "experiments/input/fields.hpp"
#include "experiments/input/formats.hpp"

namespace dynlab::detail {
namespace {

const char* named_by_first_row(const Sample& sample) {
  const auto first = std::find_if(sample.lines.begin(), sample.lines.end(), is_row);
  const std::string line = lowercase(trim(*first));
  const auto starts = [&](auto... prefix) { return (line.starts_with(prefix) || ...); };
  const auto mentions = [&](std::string_view text) {
    return std::any_of(first, sample.lines.end(), [&](auto row) { return row.find(text) != row.npos; });
  };
  if (starts("<?xml", "<!--", "<graphml", "<gexf", "<!doctype", "<html"))
    return mentions("<graphml") ? "GraphML (XML)" : mentions("<gexf") ? "GEXF (XML)" : "XML or a web page";
  if (starts("{", "[")) return "JSON";
  if (starts("*vertices", "*network", "*arcs", "*edges")) return "a Pajek file";
  if (starts("version https://git-lfs")) return "a Git LFS pointer";
  if (line == "graph" || starts("graph [", "graph[", "creator \"")) return "GML";
  if (starts("version ", "comment \"") && mentions("graph [")) return "GML";
  if (starts("graph", "digraph", "strict ") && line.find('{') != std::string::npos) return "Graphviz DOT";
  if (starts("dgs00") && line.size() == 6) return "GraphStream's DGS";
  return starts("nodedef>") ? "GDF" : starts("dl n=", "dl n =") ? "UCINET DL" : nullptr;
}

// LGL has `# vertex`, and under it a line `neighbor` or `neighbor weight` for each edge.
bool looks_like_lgl(const Sample& sample) {
  bool numbered = false;
  bool has_rows = false;
  bool fits = false;  // a table has neither a lone neighbor, nor such a heading between its rows
  for (std::size_t headings = 0; const std::string_view line : sample.lines) {
    const Fields words = fields_of(line);
    if (words.size() == 2 && words[0] == "#") {
      ++headings;
      numbered = to_whole(words[1]).has_value();
      fits |= has_rows;
    } else if (!words.empty()) {
      if (headings == 0 || words.size() > 2 || line.find_first_of("#%,;|") != line.npos ||
          to_whole(words[0]).has_value() != numbered || (words.size() == 2 && !to_real(words[1])))
        return false;
      has_rows = true;
      fits |= words.size() == 1;
    }
  }
  return fits;
}

}  // namespace

void refuse_foreign_format(const Sample& sample, const Lines& lines) {
  const std::string name = lowercase(lines.origin().file_name);
  const char* format = named_by_first_row(sample);
  if (format == nullptr && (name.ends_with(".lgl") || looks_like_lgl(sample))) format = "LGL";
  if (format == nullptr && name.ends_with(".adjlist")) format = "an adjacency list";
  if (format == nullptr) return;
  lines.fail(
      "looks like {}, which is not read; save it with one edge in each row, or use --format edges if it has "
      "that",
      format);
}

}  // namespace dynlab::detail

#include "experiments/input/detect.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <initializer_list>
#include <set>
#include <utility>

#include "experiments/core/text.hpp"
#include "experiments/input/cells.hpp"
#include "experiments/input/foreign.hpp"
#include "experiments/input/formats.hpp"

namespace dynlab::detail {
namespace {

constexpr std::size_t kRowsToGuessFrom = 1000;

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

// The start of a file, cut up at blanks.
struct Head {
  explicit Head(const Sample& sample) {
    for (const std::string_view line : sample.lines) {
      if (is_row(line)) {
        if (rows.empty()) first_row = trim(line);
        rows.push_back(fields_of(line));
        tab_counts.insert(std::count(line.begin(), line.end(), '\t'));
      } else if (rows.empty() && is_comment(line)) {
        comments.push_back(trim(line));
      }
    }
  }

  template <class Test>
  bool has_comment(Test test) const {
    return std::any_of(comments.begin(), comments.end(), test);
  }
  // Both look at the rows after the first.
  std::size_t body_rows() const { return rows.size() - 1; }
  std::size_t body_rows_of_width(std::size_t width) const {
    return std::count_if(rows.begin() + 1, rows.end(), [&](const auto& row) { return row.size() == width; });
  }

  std::vector<std::string_view> comments;  // before the first row
  std::vector<Fields> rows;
  std::string_view first_row;
  std::set<std::ptrdiff_t> tab_counts;
};

bool is_seq_header(std::string_view line) {
  if (!line.starts_with('#')) return false;
  const Fields fields = fields_of(line.substr(1));
  return !fields.empty() && to_whole(fields[0]) && (fields.size() == 1 || to_whole(fields[1]));
}

bool looks_like_seq(const Head& head) {
  if (!head.has_comment(is_seq_header)) return false;
  return head.rows.empty() || (head.rows[0].size() >= 3 && to_whole(head.rows[0][0]).value_or(2) <= 1);
}

bool looks_like_dimacs(const Head& head) {
  const auto row = std::find_if(head.rows.begin(), head.rows.end(), [](const Fields& fields) {
    return fields.empty() || !fields[0].starts_with('c');
  });
  if (row == head.rows.end()) return head.rows.size() == kRowsToGuessFrom && head.rows[0][0] == "c";
  if (row->size() >= 3 && (*row)[0] == "p") {
    if (is_one_of((*row)[1], {"edge", "edges", "col", "clq", "sp", "tw", "td", "cep", "ds"})) return true;
    // Each PACE challenge has its own word. As a table, the rows below would be too short or too alike.
    const auto is_statement = [](const Fields& fields) {
      return fields.empty() || fields[0].starts_with('c') || (fields.size() <= 2 && all_whole(fields)) ||
             (fields.size() > 2 && is_one_of(fields[0], {"e", "a", "n"}) && to_whole(fields[1]));
    };
    return row->size() >= 4 && !to_real((*row)[1]) && all_whole({row->begin() + 2, row->end()}) &&
           std::all_of(row + 1, head.rows.end(), is_statement);
  }
  // Edges without their problem line are an error, not a star around the vertex "e".
  return std::all_of(row, head.rows.end(), [](const Fields& fields) {
    return fields.size() == 3 && fields[0] == "e" && to_whole(fields[1]) && to_whole(fields[2]);
  });
}

// A size line without a banner: `n n entries`, over rows that are shorter or are exactly that many.
bool looks_like_matrix(const Head& head, const Sample& sample, bool named_so) {
  const Fields& size = head.rows[0];
  if (size.size() != 3 || !all_whole(size)) return false;
  if (named_so) return true;
  if (size[0] != size[1] || head.body_rows() == 0) return false;
  if (head.body_rows_of_width(2) == head.body_rows()) return true;
  const auto in_range = [&](const Fields& row) {
    const auto fits = [&](auto id) { return to_whole(id) > 0U && to_whole(id) <= to_whole(size[0]); };
    return row.size() == 3 && fits(row[0]) && fits(row[1]);
  };
  return sample.reaches_end && to_whole(size[2]) == head.body_rows() &&
         std::all_of(head.rows.begin(), head.rows.end(), in_range);
}

// Not valid METIS as far as the sample shows, but closer to that than to a table.
bool resembles_metis(const Head& head, bool named_so) {
  const Fields& header = head.rows[0];
  if (header.size() < 2 || header.size() > 4 || !all_whole(header)) return false;
  const bool room = to_whole(header[0]) >= head.body_rows();
  const std::size_t like_header = head.body_rows_of_width(header.size());
  if (named_so) return room || like_header < head.body_rows();
  // Rows that differ only in their empty cells are a table.
  if (head.tab_counts.size() == 1 && !head.tab_counts.contains(0)) return false;
  return room && 2 * like_header < head.body_rows() &&
         std::all_of(head.rows.begin(), head.rows.end(), all_whole);
}

}  // namespace

std::optional<Format> format_by_name(std::string_view file_name) {
  std::vector<std::string> pieces = split(lowercase(file_name), '.');
  while (pieces.size() > 1 && is_one_of(pieces.back(), {"gz", "bz2", "xz", "zst"})) pieces.pop_back();
  if (pieces.size() < 2) return std::nullopt;
  const std::string& extension = pieces.back();
  if (extension == "seq") return Format::seq;
  if (is_one_of(extension, {"graph", "mgraph", "metis"})) return Format::metis;
  if (extension == "mtx") return Format::mtx;
  if (is_one_of(extension, {"col", "clq"})) return Format::dimacs;
  if (is_one_of(extension, {"edges", "edgelist", "el"})) return Format::edges;
  return std::nullopt;
}

bool is_matrix_market_banner(std::string_view line) {
  line = trim(line);
  const std::size_t text = line.find_first_not_of("% ");
  return line.starts_with('%') && text != std::string_view::npos &&
         lowercase(line.substr(text, 12)) == "matrixmarket";
}

bool is_konect_header(std::string_view line) {
  line = trim(line);
  if (!line.starts_with('%')) return false;
  line.remove_prefix(1);
  return is_one_of(lowercase(take_word(line)), {"sym", "asym", "bip"});
}

Format detect_format(Lines& lines, std::vector<std::string>& notes) {
  const Sample sample = lines.peek(kRowsToGuessFrom);
  const Head head(sample);
  const std::optional<Format> named = format_by_name(lines.origin().file_name);
  if (head.has_comment(is_matrix_market_banner)) return Format::mtx;
  if (head.has_comment(is_konect_header)) return Format::konect;
  if (looks_like_seq(head)) {
    if (named != Format::seq) lines.set_advice(" (taken for a .seq file; --format overrides)");
    return Format::seq;
  }
  if (head.rows.empty()) return Format::edges;
  refuse_foreign_format(sample, lines, notes);
  if (named == Format::seq && (head.rows[0].size() != 2 || head.has_comment(is_seq_header))) {
    return Format::seq;
  }
  if (looks_like_dimacs(head) ||
      (named == Format::dimacs && is_one_of(head.first_row.substr(0, 2), {"c ", "p ", "e "}))) {
    return Format::dimacs;
  }

  const bool valid_metis = named != Format::mtx && fits_metis(sample);
  if (!valid_metis && named != Format::metis && looks_like_matrix(head, sample, named == Format::mtx)) {
    lines.set_advice(" (taken for Matrix Market without a banner; --format overrides)");
    notes.push_back(lines.locate(0, fmt::format("no Matrix Market banner, but {} is taken for its size line; "
                                                "--format edges reads it as an edge",
                                                quote(head.first_row))));
    return Format::mtx;
  }
  const bool table = head.body_rows_of_width(head.rows[0].size()) == head.body_rows();
  if (valid_metis && table && named == Format::edges) return Format::edges;
  if (valid_metis || resembles_metis(head, named == Format::metis)) {
    lines.set_advice(" (taken for METIS; --format overrides)");
    if (table && named != Format::metis) {
      notes.push_back(lines.locate(0, "read as METIS, though it could be an edge list; --format decides"));
    }
    return Format::metis;
  }
  if (named && named != Format::edges) {
    notes.push_back(lines.locate(0, "read as an edge list in spite of its name; --format overrides"));
  }
  return Format::edges;
}

}  // namespace dynlab::detail

// Which format a file has.
#include <set>

#include "experiments/core/text.hpp"
#include "experiments/input/fields.hpp"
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
        rows.push_back(fields_of(line));
        tab_counts.insert(std::ranges::count(line, '\t'));
      } else if (rows.empty() && is_comment(line)) {
        comments.push_back(trim(line));
      }
    }
  }

  // Both look at the rows after the first.
  std::size_t body_rows() const { return rows.size() - 1; }
  std::size_t body_rows_of_width(std::size_t width) const {
    return std::count_if(rows.begin() + 1, rows.end(), [&](const auto& row) { return row.size() == width; });
  }

  std::vector<std::string_view> comments;  // before the first row
  std::vector<Fields> rows;
  std::set<std::ptrdiff_t> tab_counts;
};

// How many numbers a comment such as `# 1024 50000` starts with: 1 or 2, and otherwise 0.
std::size_t seq_header_counts(std::string_view line) {
  const Fields fields = line.starts_with('#') ? fields_of(line.substr(1)) : Fields();
  if (fields.empty() || !to_whole(fields[0])) return 0;
  return fields.size() == 1 ? 1 : to_whole(fields[1]) ? 2 : 0;
}

bool looks_like_dimacs(const Head& head) {
  const auto row = std::find_if(head.rows.begin(), head.rows.end(), [](const Fields& fields) {
    return fields.empty() || !fields[0].starts_with('c');
  });
  if (row == head.rows.end()) return head.rows.size() == kRowsToGuessFrom && head.rows[0][0] == "c";
  // Each PACE challenge has its own word after the `p`.
  if (row->size() >= 3 && (*row)[0] == "p")
    return !to_real((*row)[1]) && is_whole((*row)[2]) && (row->size() > 3 || (*row)[1] == "edge");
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
         std::ranges::all_of(head.rows, in_range);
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
  return room && 2 * like_header < head.body_rows() && std::ranges::all_of(head.rows, all_whole);
}

}  // namespace

std::optional<Format> format_by_name(std::string_view file_name) {
  std::vector<std::string> pieces = split(lowercase(file_name), '.');
  while (pieces.size() > 1 && is_one_of(pieces.back(), {"gz", "bz2", "xz", "zst"})) pieces.pop_back();
  if (pieces.size() < 2) return std::nullopt;
  if (pieces.back() == "seq") return Format::seq;
  if (is_one_of(pieces.back(), {"graph", "mgraph", "metis"})) return Format::metis;
  if (pieces.back() == "mtx") return Format::mtx;
  if (is_one_of(pieces.back(), {"col", "clq"})) return Format::dimacs;
  if (is_one_of(pieces.back(), {"edges", "edgelist", "el"})) return Format::edges;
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
  std::string_view rest = line.substr(line.starts_with('%') ? 1 : line.size());
  return is_one_of(lowercase(take_word(rest)), {"sym", "asym", "bip"});
}

Format detect_format(Lines& lines, bool columns_are_given) {
  const Sample sample = lines.peek(kRowsToGuessFrom);
  const Head head(sample);
  const std::optional<Format> named = format_by_name(lines.origin().file_name);
  // `table_fits` says that the rows would do as a table too, and only the name or an option can then decide.
  const auto decide = [&](Format format, bool table_fits, std::string_view title) {
    if (table_fits && (named == Format::edges || columns_are_given)) return Format::edges;
    if (table_fits && named != format)
      lines.fail("use --format {} if this is {}, or --format edges --columns u,v if it is a table",
                 kFormatNames[static_cast<std::size_t>(format)], title);
    if (named != format) lines.set_advice(fmt::format(" (taken for {}; --format overrides)", title));
    return format;
  };
  if (std::ranges::any_of(head.comments, is_matrix_market_banner)) return Format::mtx;
  if (std::ranges::any_of(head.comments, is_konect_header)) return Format::konect;
  std::size_t counts = 0;
  for (const std::string_view comment : head.comments) counts = std::max(counts, seq_header_counts(comment));
  if (counts > 0 &&
      (head.rows.empty() || (head.rows[0].size() >= 3 && to_whole(head.rows[0][0]).value_or(2) <= 1)))
    return decide(Format::seq, counts == 1, "a .seq file");
  if (head.rows.empty()) return Format::edges;
  refuse_foreign_format(sample, lines);
  if (named == Format::seq && (head.rows[0].size() != 2 || counts > 0)) return Format::seq;
  if (looks_like_dimacs(head)) return Format::dimacs;
  const bool table = head.body_rows_of_width(head.rows[0].size()) == head.body_rows();
  if (named != Format::mtx && fits_metis(sample)) return decide(Format::metis, table, "METIS");
  if (named != Format::metis && looks_like_matrix(head, sample, named == Format::mtx))
    return decide(Format::mtx, table, "Matrix Market without a banner");
  return resembles_metis(head, named == Format::metis) ? decide(Format::metis, false, "METIS")
                                                       : Format::edges;
}

}  // namespace dynlab::detail

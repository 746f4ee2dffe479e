#include "experiments/input/table/preamble.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "experiments/core/text.hpp"
#include "experiments/input/table/header.hpp"
#include "experiments/input/table/heading.hpp"
#include "experiments/input/table/separator.hpp"

namespace dynlab::detail {
namespace {

// "Columns: u v time" names three.
std::string_view without_caption(std::string_view comment) {
  const std::size_t colon = comment.find(':');
  const std::string caption = lowercase(trim(comment.substr(0, colon)));
  const bool captioned =
      caption.ends_with("columns") || caption.ends_with("fields") || caption.ends_with("format");
  return colon != std::string_view::npos && captioned ? comment.substr(colon + 1) : comment;
}

class PreambleReader {
 public:
  PreambleReader(Lines& lines, Format format, std::vector<std::string>& notes)
      : lines_(lines),
        notes_(notes),
        comments_(read_comments(lines, format, notes)),
        sample_(sample_rows(lines)) {
    table_.konect = format == Format::konect;
  }

  Preamble read(const ReadOptions& options) {
    if (sample_.empty()) lines_.fail_at(0, "the file holds no edges");
    std::vector<std::string_view> texts;
    for (const SampleRow& row : sample_) texts.push_back(row.text);
    table_.separator = comments_.separator != 0 ? comments_.separator : guess_separator(texts);
    for (const std::string_view text : texts) table_.rows.push_back(fields_of(text, table_.separator));

    const std::size_t first_edge = read_heading();
    table_.rows.erase(table_.rows.begin(), table_.rows.begin() + first_edge);
    Fields cells;
    table_.first_cells = split_cells(texts[first_edge], table_.separator, cells).cells;
    if (table_.header_row.empty()) find_header_in_comments();
    Layout layout = choose_layout(table_, comments_, options, lines_, notes_);
    return {std::move(comments_), std::move(layout)};
  }

 private:
  void note(std::string_view text) { notes_.push_back(lines_.locate(lines_.number(), text)); }

  void consume(std::size_t row) {
    for (std::string_view line; lines_.number() < sample_[row].last_line && lines_.next(line);)
      lines_.pass_over();
  }

  // An edge whose last cell is empty is as wide as the others, and so no title.
  std::vector<Fields> padded_rows() const {
    std::vector<Fields> rows = table_.rows;
    std::size_t widest = 0;
    for (const Fields& row : rows) widest = std::max(widest, row.size());
    Fields cells;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (rows[i].size() >= 2)
        rows[i].resize(std::min(widest, split_cells(sample_[i].text, table_.separator, cells).cells));
    }
    return rows;
  }

  // Returns the place of the first edge in the sample.
  std::size_t read_heading() {
    const std::vector<Fields>& rows = table_.rows;
    Heading heading = guess_heading(padded_rows());
    if (!heading.has_header_row && heading.titles > 0 && has_row_names(heading.titles - 1))
      heading = {heading.titles - 1, true};
    for (std::size_t row = 0; row < heading.titles; ++row) {
      consume(row);
      const std::string& text = sample_[row].text;
      if (const Fields words = fields_of(text); words.size() >= 2 && all_whole(words)) {
        lines_.fail(quote(text) + " has another separator than the rows below it");
      }
      note(quote(text) + " is skipped as a title");
    }
    const std::size_t at = heading.titles;
    if (heading.may_be_header && !table_.konect) {
      notes_.push_back(lines_.locate(
          sample_[at].first_line,
          quote(sample_[at].text) + " is read as an edge; if it is a header, put '#' before it"));
    }
    if (!heading.has_header_row) return at;
    consume(at);
    if (at + 1 == rows.size()) {
      const std::vector<std::string_view> rest = lines_.peek(1).lines;
      const bool comments = std::any_of(rest.begin(), rest.end(), is_comment);
      lines_.fail_at(0,
                     fmt::format("the file holds a header row but no edges{}",
                                 comments ? "; a first cell that starts with '#' or '%' needs quotes" : ""));
    }
    table_.names = table_.header_row = rows[at];
    if (has_row_names(at)) table_.names.insert(table_.names.begin(), "");
    const bool beyond_doubt = suggests_ends(rows[at]) == Pairing::ends && has_number(rows[at + 1]);
    if (!beyond_doubt) note(quote(sample_[at].text) + " is taken for a header row, not an edge");
    return at + 1;
  }

  // R's write.table gives its row names, which it quotes, no place in the header.
  bool has_row_names(std::size_t header) const {
    const auto quoted = [&](std::size_t row) { return sample_[row].text.starts_with('"'); };
    if (header + 1 >= sample_.size() || !quoted(header) || table_.rows[header].size() < 2) return false;
    for (std::size_t row = header + 1; row < sample_.size(); ++row) {
      const Fields& cells = table_.rows[row];
      if (!quoted(row) || cells.size() != table_.rows[header].size() + 1 || !to_whole(cells[0])) return false;
    }
    return true;
  }

  // SNAP and NumPy put the header row in a comment.
  void find_header_in_comments() {
    const std::size_t width = table_.rows[0].size();
    for (auto comment = comments_.last.rbegin(); comment != comments_.last.rend(); ++comment) {
      const std::string_view text = without_caption(*comment);
      const char separator = guess_separator({text});
      const Fields names = fields_of(text, separator);
      if (names.size() < std::max<std::size_t>(width, 2) || names.size() > table_.first_cells ||
          has_number(names))
        continue;
      const std::size_t known =
          std::count_if(names.begin(), names.end(), [](auto name) { return ColumnName(name).is_known(); });
      const bool names_ends = suggests_ends(names) >= Pairing::letters;
      // Further up, it takes more to tell a header from a sentence.
      const bool in_place =
          comment == comments_.last.rbegin() || text.size() < comment->size() || !is_prose(names);
      const bool cut_like_rows = separator != ' ' && separator == table_.separator && known > 0;
      if (in_place && (names_ends || cut_like_rows)) {
        table_.names = names;
        return;
      }
      if (known > 0 && table_.possible_names.empty()) table_.possible_names = names;
    }
  }

  Lines& lines_;
  std::vector<std::string>& notes_;
  Comments comments_;
  std::vector<SampleRow> sample_;
  TableStart table_;
};

}  // namespace

Preamble read_preamble(Lines& lines, Format format, const ReadOptions& options,
                       std::vector<std::string>& notes) {
  return PreambleReader(lines, format, notes).read(options);
}

}  // namespace dynlab::detail

#include "experiments/input/table/rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <span>
#include <utility>

#include "experiments/input/table/comments.hpp"

namespace dynlab::detail {
namespace {

constexpr std::size_t kSampleRows = 100;
constexpr std::size_t kMostRowsInCell = 512;

// The lines that databases and Markdown draw between rows.
bool is_rule(std::string_view line) {
  return line.find_first_not_of("-+|=: ") == std::string_view::npos &&
         line.find("---") != std::string_view::npos;
}

// What database clients print under a table, such as `(2 rows)` or `2 rows in set`.
bool is_row_count(std::string_view line) {
  line = trim(line);
  const bool bracketed = line.starts_with('(') && line.ends_with(')');
  if (bracketed) line = line.substr(1, line.size() - 2);
  const bool counts = to_whole(take_word(line)).has_value();
  const std::string_view noun = take_word(line);
  return counts && (noun == "rows" || noun == "row") && (bracketed || line.starts_with(" in set"));
}

// Nearly every row does, which spares it the tests for comments and rules.
bool starts_plainly(std::string_view line) {
  return !line.empty() && (is_digit(line[0]) || is_ascii_letter(line[0]) || line[0] == '"');
}

bool leaves_quote_open(std::string_view row, char separator) {
  Fields cells;
  return split_cells(row, separator, cells).open;
}

// Adds to `row` the lines that its open quote runs over, and returns how many. That is 0 if the quote turns
// out to be a stray one, and nothing if `below` is too short to tell.
std::optional<std::size_t> close_quote(std::string& row, char separator,
                                       std::span<const std::string_view> below) {
  // Files with tabs mostly quote nothing, so there a next line with as many of them is a row.
  const auto tabs = [](std::string_view line) { return std::count(line.begin(), line.end(), '\t'); };
  if (!below.empty() && tabs(row) > 0 && tabs(row) == tabs(below[0])) return 0;
  std::string joined = row;
  Fields cells;
  for (std::size_t count = 1; count <= below.size(); ++count) {
    joined.append("\n").append(below[count - 1]);
    if (below[count - 1].find('"') == std::string_view::npos) continue;
    const Split split = split_cells(joined, separator, cells);
    if (split.open) continue;
    if (split.malformed != kMaxFields) return 0;
    row = std::move(joined);
    return count;
  }
  return std::nullopt;
}

}  // namespace

std::vector<SampleRow> sample_rows(Lines& lines) {
  const Sample sample = lines.peek(kSampleRows + kMostRowsInCell);
  std::vector<SampleRow> rows;
  for (std::size_t at = 0; at < sample.lines.size() && rows.size() < kSampleRows; ++at) {
    const std::string_view line = sample.lines[at];
    if (!is_row(line) || is_rule(line) || is_row_count(line) ||
        line.find_first_not_of(",;| \t") == std::string_view::npos)
      continue;
    SampleRow row{std::string(line), lines.number() + at + 1};
    for (const char separator : {',', ';', '\t', '|', ' '}) {
      if (!leaves_quote_open(row.text, separator)) continue;
      at += close_quote(row.text, separator, std::span(sample.lines).subspan(at + 1)).value_or(0);
      break;
    }
    row.last_line = lines.number() + at + 1;
    rows.push_back(std::move(row));
  }
  return rows;
}

Rows::Rows(Lines& lines, const RowShape& shape, const Columns& columns, std::vector<std::string>& notes)
    : lines_(lines), shape_(shape), columns_(columns), notes_(notes) {}

bool Rows::next() {
  while (lines_.next(text_)) {
    if ((starts_plainly(text_) || ((is_row(text_) || is_row_in_spite_of_its_sign()) && !is_rule(text_))) &&
        cut())
      return true;
    lines_.pass_over();
  }
  return false;
}

bool Rows::is_row_in_spite_of_its_sign() {
  if (!is_hashtag(text_) && !text_.starts_with('%')) return false;
  if (shape_.starts_with_text && split_cells(text_, shape_.separator, cells_).cells == shape_.usual_width &&
      has_numbers_for_ends()) {
    note_once(noted_sign_, fmt::format("{} is read as a row, not as a comment", quote(text_)));
    return true;
  }
  if (hashtag_line_ == 0 && is_hashtag(text_)) hashtag_line_ = lines_.number();
  return false;
}

// Returns whether the row holds an edge.
bool Rows::cut() {
  Split split = split_cells(text_, shape_.separator, cells_);
  if (split.malformed != kMaxFields) mend_quotes(split);
  // Between tabs, an empty cell or a name with a space would shift the columns after it.
  if (shape_.separator == ' ' && cells_.size() != shape_.usual_width) {
    Fields between_tabs;
    const Split other = split_cells(text_, '\t', between_tabs);
    const bool ends_empty =
        other.cells == shape_.usual_width && between_tabs.size() >= std::max<std::size_t>(cells_.size(), 2);
    if (between_tabs.size() == shape_.usual_width || ends_empty) {
      cells_ = std::move(between_tabs);
      split = other;
    }
  }
  const auto& header = shape_.header_row;
  if (cells_.empty() || std::equal(cells_.begin(), cells_.end(), header.begin(), header.end())) return false;
  if ((cells_.size() != shape_.usual_width || text_.ends_with(')')) && is_row_count(text_)) return false;
  if (cells_.size() < shape_.min_width || cells_.size() > shape_.max_width) check_width(split);
  return true;
}

void Rows::mend_quotes(Split& split) {
  if (split.open) {
    text_ = joined_ = std::string(text_);  // looking ahead may move the line
    std::optional<std::size_t> count;
    for (std::size_t rows = 2; !count && rows <= kMostRowsInCell; rows *= 4) {
      count = close_quote(joined_, shape_.separator, lines_.peek(rows).lines);
    }
    if (count > 0U)
      note_once(noted_join_,
                fmt::format("a quoted cell runs over {} lines, which are one row", count.value_or(0) + 1));
    for (std::size_t i = 0; i < count.value_or(0); ++i) {
      lines_.next(text_);
      lines_.pass_over();
    }
    text_ = joined_;
    split = split_cells(text_, shape_.separator, cells_);
  }
  // A stray quote in an unused cell does no harm, unless it hides a separator before a used one.
  const bool shifts = split.malformed < columns_.needed() && split.cells != shape_.usual_width;
  const Role role = columns_.role_of(split.malformed);
  if ((role != Role::skip && role != Role::weight) || shifts)
    lines_.fail("unbalanced quotes in " + quote(text_));
}

void Rows::check_width(const Split& split) {
  const bool too_few = cells_.size() < shape_.min_width;
  if (too_few && split.cells >= shape_.min_width) return;
  const std::size_t last = shape_.max_width - 1;
  if (!too_few && !columns_.uses(last) && has_numbers_for_ends() &&
      !std::all_of(cells_.begin() + last, cells_.end(),
                   [](auto cell) { return to_real(cell).has_value(); })) {
    return note_once(noted_spill_,
                     fmt::format("all from column {} on is taken for one text, and ignored", last + 1));
  }
  if (cells_.size() == 1 && cells_[0].starts_with('(') && cells_[0].ends_with(')') &&
      cells_[0].find(',') != std::string_view::npos) {
    lines_.fail("remove the parentheses around rows such as " + quote(text_));
  }
  lines_.fail(
      fmt::format("expected {} columns, found {} in {}; {}", too_few ? shape_.min_width : shape_.max_width,
                  cells_.size(), quote(text_),
                  cells_.size() < 2 ? "separate them by blanks, commas, semicolons or bars" : shape_.advice));
}

bool Rows::has_numbers_for_ends() const {
  return to_whole((*this)[columns_[Role::u]]) && to_whole((*this)[columns_[Role::v]]);
}

void Rows::note_once(bool& noted, std::string_view text) {
  if (!std::exchange(noted, true)) notes_.push_back(lines_.locate(lines_.number(), text));
}

}  // namespace dynlab::detail

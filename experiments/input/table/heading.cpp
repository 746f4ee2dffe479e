// The separator of a table, and what stands above its edges: first titles, then perhaps a header.
#include <map>

#include "experiments/input/table/rows.hpp"

namespace dynlab::detail {
namespace {

constexpr std::string_view kSeparators = "\t;, |";
constexpr std::size_t kFirstRows = 100;
constexpr std::size_t kMostTitles = 16;

template <class Test>
std::size_t count_names(const Fields& row, Test test) {
  return std::ranges::count_if(row, [&](std::string_view name) { return test(plain_name(name)); });
}

bool has_name(const Fields& row, Word word) {
  return count_names(row, [&](const std::string& name) { return is_a(word, name); }) > 0;
}

// The strongest among the first names of a row that has no number.
Pairing pairing_in(const Fields& row) {
  Pairing best = Pairing::none;
  for (std::size_t i = 0; i < std::min(row.size(), kMostPaired) && !has_number(row); ++i) {
    for (std::size_t j = 0; j < i; ++j)
      best = std::max(best, pairing(plain_name(row[j]), plain_name(row[i])));
  }
  return best;
}

bool has_two_numbers(const Fields& row) {
  return std::ranges::adjacent_find(row, std::logical_and(), is_real) != row.end();
}

// Not so for half of one of Python's tuples or dictionaries.
bool is_balanced(std::string_view cell) {
  return (cell.find_first_of("({") == cell.npos) == (cell.find_first_of(")}") == cell.npos);
}

// The one that finds a header, or else splits most rows, or else leaves the most values at their start.
char guess_separator(const Fields& rows, Calendar& calendar) {
  const auto score = [&](char separator) {
    bool header = false;
    std::size_t values = 0;
    std::vector<std::size_t> widths;
    for (const std::string_view row : rows) {
      const Fields cells = fields_of(row, separator);
      if (cells.size() < 2 || cells[1] == "|" || !is_balanced(cells[0]) || !is_balanced(cells[1])) continue;
      if (separator != ' ' || row.find_first_of("\t,;|") == row.npos)
        header |= widths.size() < kMostTitles && values == 0 && pairing_in(cells) == Pairing::strong;
      widths.push_back(cells.size());
      std::size_t run = 0;
      while (run < cells.size() && (cells[run].empty() ? run != 1 : is_value(cells[run], calendar))) ++run;
      values += run >= 2 ? run : 0;
    }
    // Names such as `gi|123` have bars too, so bars come after blanks that give rows of one width.
    const bool even = !widths.empty() && std::ranges::count(widths, widths[0]) == std::ssize(rows);
    return std::tuple(header, 2 * widths.size() > rows.size(), values, even || separator != ' ');
  };
  return *std::ranges::max_element(kSeparators, {}, score);
}

class HeadingReader {
 public:
  explicit HeadingReader(EdgeTable& table) : table_(table) {
    const Fields lines = table.lines.peek(kFirstRows + kMostRowsInCell).lines;
    Fields first;
    std::ranges::remove_copy_if(lines, std::back_inserter(first), is_decoration);
    first.resize(std::min(first.size(), kFirstRows));
    if (table.separator == 0) table.separator = guess_separator(first, calendar_);
    std::map<std::size_t, std::size_t> votes;
    rows_.reserve(kFirstRows);  // the cells point into the rows
    for (std::size_t at = 0; at < lines.size() && rows_.size() < kFirstRows; ++at) {
      if (is_decoration(lines[at])) continue;
      Row& row = rows_.emplace_back(Row{std::string(lines[at])});
      if (split_cells(row.text, table.separator, row.cells).open)
        at += close_quote(row.text, table.separator, std::span(lines).subspan(at + 1)).value_or(0);
      row.width = split_cells(row.text, table.separator, row.cells).cells;
      row.last_line = table.lines.number() + at + 1;
      votes[row.width] += row.width < 2 ? 0 : has_number(row.cells) ? 3 : 2;
      if (votes[row.width] > votes[table.width]) table.width = row.width;
    }
  }

  void read() {
    std::span<const Row> rest = rows_;
    for (std::size_t titles = 0; titles < kMostTitles && is_title(rest); ++titles)
      table_.lines.note(quote(consume(rest).text) + " is skipped as a title");
    if (!rest.empty() && (table_.options.header || is_header(rest))) {
      const Row& header = consume(rest);
      table_.header_row.assign(header.cells.begin(), header.cells.end());
      if (!has_number(header.cells) || has_name(header.cells, Word::index)) table_.names = table_.header_row;
      if (!table_.names.empty()) table_.names.resize(header.width);
      if (lacks_row_names(header)) table_.names.insert(table_.names.begin(), "");
    } else {
      find_header_in_comments();
    }
    std::vector<Cells> edges;
    for (const Row& row : rest) edges.emplace_back(row.cells.begin(), row.cells.end());
    table_.width = std::max({table_.width, table_.names.size(), std::size_t{2}});
    table_.survey = survey_of(edges, table_.names, table_.width);
    if (table_.names.empty() && !table_.comments.empty()) doubt_hashtag(table_.comments.back(), table_);
  }

 private:
  struct Row {
    std::string text;
    Fields cells;
    std::size_t width = 0;  // with the empty cells at its end
    std::uint64_t last_line = 0;
  };

  const Row& consume(std::span<const Row>& rest) {
    for (std::string_view line; table_.lines.number() < rest[0].last_line && table_.lines.next(line);)
      table_.lines.pass_over();
    return std::exchange(rest, rest.subspan(1))[0];
  }

  // R's write.table quotes the header, and gives its row names no place in it.
  bool lacks_row_names(const Row& header) const {
    return header.width + 1 == table_.width && header.text[0] == '"' && rows_.back().text[0] == '"';
  }

  // Words are a header if they stand over values, or if they name columns and no cell below resembles them.
  bool is_header(std::span<const Row> rows) {
    const Fields& row = rows[0].cells;
    const auto is_plain_value = [&](std::string_view cell) { return is_value(cell, calendar_); };
    if (row.size() < 2 || table_.konect) return false;
    // pandas numbers the columns that have no names, as in `,0,1`.
    if (std::ranges::any_of(row, is_plain_value))
      return is_a(Word::index, plain_name(row[0])) && !rows.back().cells.empty() &&
             !rows.back().cells[0].empty() && std::ranges::count(row, "0") == 1;
    const bool names = pairing_in(row) >= Pairing::weak || count_names(row, is_known) >= 2;
    if (rows[0].width != table_.width)
      return lacks_row_names(rows[0]) || (pairing_in(row) >= Pairing::weak && !has_name(row, Word::prose));
    const auto stem = [](auto text) { return text.substr(0, text.find_last_not_of("0123456789") + 1); };
    const auto is_like_a_name = [&](std::string_view cell) {
      const auto is_like = [&](auto n) { return stem(n) == stem(cell) || n.size() * cell.size() == 1; };
      return !stem(cell).empty() && std::ranges::any_of(row, is_like);
    };
    bool recurs = false;
    bool digits = !has_digit(rows[0].text) && rows.size() > 1;  // tell codes such as `TP53` from names
    std::vector<std::size_t> values(row.size());
    for (const Row& below : rows.subspan(1)) {
      digits &= below.cells.size() > 1 && (has_digit(below.cells[0]) || has_digit(below.cells[1]));
      for (std::size_t i = 0; i < std::min(row.size(), below.cells.size()); ++i) {
        recurs |= i < 4 && below.cells != row && is_like_a_name(below.cells[i]);
        const bool operation = row.size() > 2 && row[i].size() > 1 && operation_named(below.cells[i]) &&
                               !operation_named(row[i]);
        values[i] += (i == 0 || !is_missing(row[i])) && (operation || is_plain_value(below.cells[i])) ? 1 : 0;
      }
    }
    return ((names || digits) && !recurs) ||
           (has_name(row, Word::source) && has_name(row, Word::target) && row[0].size() > 1) ||
           (rows.size() > 1 && 10 * std::ranges::max(values) >= 9 * (rows.size() - 1));
  }

  // What may be an edge is no title, unless a header that names the ends follows.
  bool is_title(std::span<const Row> rows) {
    if (rows.size() < 2 || has_two_numbers(fields_of(rows[0].text)) || has_two_numbers(rows[0].cells))
      return false;
    if (rows[0].cells.size() < 2) return true;
    for (std::size_t at = 1; at < std::min(rows.size(), kMostTitles); ++at) {
      const Fields& row = rows[at].cells;
      if (has_two_numbers(row)) break;
      if (row != rows[0].cells && pairing_in(row) == Pairing::strong && is_header(rows.subspan(at)))
        return true;
    }
    return rows[0].width != table_.width && has_two_numbers(rows.back().cells) && !is_header(rows);
  }

  // SNAP and NumPy put the header in a comment, perhaps after a caption such as "Columns:".
  void find_header_in_comments() {
    for (std::string_view text : table_.comments) {
      text.remove_prefix(std::min(text.find_first_not_of("#%/"), text.size()));
      if (const std::size_t colon = text.find(": "); colon != text.npos) text.remove_prefix(colon + 1);
      const char separator = guess_separator({text}, calendar_);
      const Fields names = fields_of(text, separator);
      if (names.size() == table_.width && !has_number(names) && !has_name(names, Word::prose) &&
          (pairing_in(names) != Pairing::none || count_names(names, is_known) > (separator == ' ' ? 1 : 0)))
        table_.names.assign(names.begin(), names.end());
    }
  }

  EdgeTable& table_;
  Calendar calendar_;
  std::vector<Row> rows_;
};

}  // namespace

void read_heading(EdgeTable& table) { HeadingReader(table).read(); }

}  // namespace dynlab::detail

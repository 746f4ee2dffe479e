#include "experiments/input/table/separator.hpp"

#include <algorithm>
#include <string>

#include "experiments/input/cells.hpp"
#include "experiments/input/table/header.hpp"
#include "experiments/input/table/time.hpp"

namespace dynlab::detail {
namespace {

using Texts = std::vector<std::string>;

// The commas and blanks inside Python's tuples and dictionaries separate nothing.
std::string without_literals(std::string_view row) {
  std::string text(row);
  for (std::size_t at = 0; (at = text.find_first_of("({", at)) != std::string::npos; ++at) {
    if (at > 0 && std::string_view(" \t,;|").find(text[at - 1]) == std::string_view::npos) continue;
    const std::size_t length = literal_length(std::string_view(text).substr(at));
    if (length == 0) break;
    std::fill_n(text.begin() + at, length, 'x');
  }
  return text;
}

bool has_blanks_between_words(std::string_view field) {
  const Fields words = fields_of(field);
  return words.size() > 1 &&
         !std::all_of(words.begin(), words.end(), [](auto word) { return to_time(word) || to_real(word); });
}

// Not so for the comma in `1 2 0,5`, the tab in `1 2<tab>3` or `1,<tab>2`, or the semicolon in `1,2,a;b`.
bool separates(char separator, std::string_view row) {
  Fields fields;
  if (split_cells(row, separator, fields).malformed < 2 || fields.size() < 2) return false;
  if (separator == '\t' && (fields[0].ends_with(',') || fields[0].ends_with(';'))) return false;
  const auto starts_with_edge = [&](char other) {
    const Fields words = fields_of(fields[0], other);
    return words.size() >= (other == ' ' ? 2U : 3U) && to_whole(words[0]) && to_whole(words[1]);
  };
  return !starts_with_edge(' ') && !starts_with_edge(',') && !starts_with_edge(';') && !starts_with_edge('|');
}

template <class Test>
bool in_most(const Texts& rows, Test test) {
  return 2 * static_cast<std::size_t>(std::count_if(rows.begin(), rows.end(), test)) >= rows.size();
}

bool separates_most(char separator, const Texts& rows) {
  return in_most(rows, [&](const std::string& row) { return separates(separator, row); });
}

bool are_equally_wide_between_blanks(const Texts& rows) {
  const std::size_t width = fields_of(rows[0]).size();
  return std::all_of(rows.begin(), rows.end(),
                     [&](const std::string& row) { return fields_of(row).size() == width; });
}

// Tabs and spaces mix freely, unless a name has a space in it or a cell is empty.
bool only_tabs_separate(const Texts& rows) {
  Fields fields;
  const std::size_t first_cells = split_cells(rows[0], '\t', fields).cells;
  bool same_cells = true;
  for (const std::string& row : rows) {
    same_cells &= split_cells(row, '\t', fields).cells == first_cells;
    if (fields.size() < 2) continue;
    if (std::any_of(fields.begin(), fields.end(), has_blanks_between_words)) return true;
    if (names_both_ends(fields) && fields[0].empty()) return true;
  }
  return same_cells && !are_equally_wide_between_blanks(rows);
}

// Names such as `gi|123` have bars too.
bool bars_separate(const Texts& rows) {
  if (!separates_most('|', rows)) return false;
  if (fields_of(rows[0]).size() < 2 || !are_equally_wide_between_blanks(rows)) return true;
  return in_most(rows, [](const std::string& row) {
    const Fields fields = fields_of(row, '|');
    const auto numbers = [](auto one, auto next) { return to_whole(one) && to_whole(next); };
    return row.find(" | ") != std::string::npos ||
           std::adjacent_find(fields.begin(), fields.end(), numbers) != fields.end();
  });
}

// 0 if the first row is no header, or does not fit the others.
char separator_of_header(const Texts& rows) {
  for (const char separator : {';', ',', '|'}) {
    const Fields names = fields_of(rows[0], separator);
    if (suggests_ends(names) == Pairing::ends && separates_most(separator, rows)) return separator;
  }
  const Fields names = fields_of(rows[0]);
  if (rows[0].find_first_of("\t,;|") != std::string::npos || !names_both_ends(names)) return 0;
  const bool blanks_do = std::all_of(rows.begin(), rows.end(), [&](const std::string& row) {
    const Fields words = fields_of(row);
    return words.size() >= names.size() && row.find('\t') == std::string::npos &&
           words[0].find_first_of(",;|") == std::string_view::npos;
  });
  return blanks_do ? ' ' : 0;
}

}  // namespace

char guess_separator(const std::vector<std::string_view>& rows) {
  Texts plain(rows.size());
  std::transform(rows.begin(), rows.end(), plain.begin(), without_literals);
  if (const char separator = separator_of_header(plain)) return separator;
  if (separates_most('\t', plain)) return only_tabs_separate(plain) ? '\t' : ' ';
  for (const char separator : {';', ','}) {
    if (separates_most(separator, plain)) return separator;
  }
  return bars_separate(plain) ? '|' : ' ';
}

}  // namespace dynlab::detail

// The pieces of a line: words, numbers and cells.
#pragma once

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace dynlab::detail {

using Fields = std::vector<std::string_view>;

inline bool is_blank(char c) { return c == ' ' || c == '\t'; }
inline bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }
inline bool is_ascii_letter(char c) { return (c | ' ') >= 'a' && (c | ' ') <= 'z'; }
inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool has_digit(std::string_view text) { return std::ranges::any_of(text, is_digit); }

/// Without the blanks at both ends, no-break and zero-width spaces included.
std::string_view trim(std::string_view text);

/// Starts with `#`, `%` or `// `.
bool is_comment(std::string_view line);

/// Neither blank nor a comment.
bool is_row(std::string_view line);

/// Takes the next word off `rest`; empty if there is none.
inline std::string_view take_word(std::string_view& rest) {
  std::size_t begin = 0;
  while (begin < rest.size() && is_blank(rest[begin])) ++begin;
  std::size_t end = begin;
  while (end < rest.size() && !is_blank(rest[end])) ++end;
  const std::string_view word(rest.data() + begin, end - begin);
  rest.remove_prefix(end);
  return word;
}

/// Digits, perhaps after a `+`, that fit 64 bits.
inline std::optional<std::uint64_t> to_whole(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  if (text.empty()) return std::nullopt;
  std::uint64_t value = 0;
  for (const char c : text) {
    if (!is_digit(c)) return std::nullopt;
    value = 10 * value + (c - '0');
  }
  if (text.size() >= 20 && std::from_chars(text.begin(), text.end(), value).ec != std::errc())
    return std::nullopt;
  return value;
}

/// A finite number, with a decimal point or a decimal comma. Long, so that 64-bit integers stay exact.
std::optional<long double> to_real(std::string_view text);

inline bool is_whole(std::string_view text) { return to_whole(text).has_value(); }
inline bool is_real(std::string_view text) { return to_real(text).has_value(); }
inline bool all_whole(const Fields& row) { return std::ranges::all_of(row, is_whole); }
inline bool has_number(const Fields& row) { return std::ranges::any_of(row, is_real); }

/// Spells out every byte that is not printable ASCII: messages stay valid UTF-8 and show invisible culprits.
std::string escaped(std::string_view text);

/// Escaped, shortened and in quotes.
std::string quote(std::string_view text);

/// Splitting stops here, so that one endless line cannot fill the memory.
inline constexpr std::size_t kMaxFields = 1024;

struct Split {
  std::size_t cells = 0;  ///< the empty ones at the end included
  /// The first cell whose quote is not closed or has text after it. Such a cell is taken as it stands.
  std::size_t malformed = kMaxFields;
  bool open = false;  ///< its quote is not closed, so the cell may go on in the next line
};

/// Splits at `separator`, where ' ' stands for any run of blanks. Takes off quotes and drops empty fields at
/// the end.
Split split_cells(std::string_view line, char separator, Fields& fields);

Fields fields_of(std::string_view line, char separator = ' ');

}  // namespace dynlab::detail

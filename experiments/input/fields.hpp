// The pieces of a line: words and numbers.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace dynlab::detail {

using Fields = std::vector<std::string_view>;

inline bool is_blank(char c) { return c == ' ' || c == '\t'; }
inline bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }
inline bool is_ascii_letter(char c) { return (c | ' ') >= 'a' && (c | ' ') <= 'z'; }
inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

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
    if (!is_digit(c) || __builtin_mul_overflow(value, 10, &value) ||
        __builtin_add_overflow(value, c - '0', &value)) {
      return std::nullopt;
    }
  }
  return value;
}

/// A finite number, with a decimal point or a decimal comma. Long, so that 64-bit integers stay exact.
std::optional<long double> to_real(std::string_view text);

bool all_whole(const Fields& fields);
bool has_number(const Fields& fields);

/// Spells out every byte that is not printable ASCII: messages stay valid UTF-8 and show invisible culprits.
std::string escaped(std::string_view text);

/// Escaped, shortened and in quotes.
std::string quote(std::string_view text);

}  // namespace dynlab::detail

#include "experiments/input/fields.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

namespace dynlab::detail {

std::string_view trim(std::string_view text) {
  constexpr std::array<std::string_view, 5> kWideSpaces{"\u00a0", "\u200b", "\u202f", "\u3000", "\ufeff"};
  for (;;) {
    while (!text.empty() && (is_blank(text.front()) || text.front() == '\f')) text.remove_prefix(1);
    while (!text.empty() && (is_blank(text.back()) || text.back() == '\n')) text.remove_suffix(1);
    if (text.empty() || (is_ascii(text.front()) && is_ascii(text.back()))) return text;
    const std::size_t size = text.size();
    for (const std::string_view space : kWideSpaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
    if (text.size() == size) return text;
  }
}

bool is_comment(std::string_view line) {
  line = trim(line);
  if (!line.starts_with('#')) return line.starts_with('%') || line.starts_with("// ");
  // A spreadsheet's error in the first cell must not make its row vanish.
  constexpr std::array kErrorCells{"#N/A", "#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"};
  return std::ranges::none_of(kErrorCells, [&](auto cell) { return line.starts_with(cell); });
}

bool is_row(std::string_view line) { return !trim(line).empty() && !is_comment(line); }

std::optional<long double> to_real(std::string_view text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  std::array<char, 64> digits;
  if (text.empty() || text.size() > digits.size() || !(is_digit(text[0]) || text[0] == '.'))
    return std::nullopt;
  long double value = 0;
  if (const auto whole = to_whole(text)) {
    value = *whole;
  } else {
    const char* last = std::replace_copy(text.begin(), text.end(), digits.data(), ',', '.');
    const auto [end, error] = std::from_chars(digits.data(), last, value);
    if (error != std::errc{} || end != last || !std::isfinite(value)) return std::nullopt;
  }
  return negative ? -value : value;
}

std::string escaped(std::string_view text) {
  std::string result;
  for (const unsigned char c : text) {
    result += c < 0x20 || c >= 0x7f ? fmt::format("\\x{:02x}", c) : std::string(1, static_cast<char>(c));
  }
  return result;
}

std::string quote(std::string_view text) {
  constexpr std::size_t kLongest = 60;
  return fmt::format("'{}{}'", escaped(text.substr(0, kLongest)), text.size() > kLongest ? "..." : "");
}

}  // namespace dynlab::detail

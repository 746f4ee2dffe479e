#include "experiments/input/fields.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace dynlab::detail {
namespace {

constexpr std::array<std::string_view, 5> kWideSpaces{"\xc2\xa0", "\xe2\x80\x8b", "\xe2\x80\xaf",
                                                      "\xe3\x80\x80", "\xef\xbb\xbf"};

}  // namespace

std::string_view trim(std::string_view text) {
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
  return std::none_of(kErrorCells.begin(), kErrorCells.end(),
                      [&](auto cell) { return line.starts_with(cell); });
}

bool is_row(std::string_view line) { return !trim(line).empty() && !is_comment(line); }

std::optional<long double> to_real(std::string_view text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  std::array<char, 64> digits;
  if (text.empty() || text.size() > digits.size() || !(is_digit(text[0]) || text[0] == '.')) {
    return std::nullopt;
  }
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

bool all_whole(const Fields& fields) {
  return std::all_of(fields.begin(), fields.end(), [](auto field) { return to_whole(field).has_value(); });
}

bool has_number(const Fields& fields) {
  return std::any_of(fields.begin(), fields.end(), [](auto field) { return to_real(field).has_value(); });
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

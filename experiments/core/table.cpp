#include "experiments/core/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "experiments/core/text.hpp"

namespace dynlab::detail {
namespace {

std::size_t width_of(const std::string& text) {
  return std::count_if(text.begin(), text.end(), [](unsigned char c) { return (c & 0xC0) != 0x80; });
}

}  // namespace

void Table::add(std::vector<std::string> cells) {
  for (std::string& cell : cells) cell = printable(cell);
  rows_.push_back(std::move(cells));
}

void Table::print(int indent) const {
  if (rows_.empty()) return;
  std::vector<std::size_t> widths(rows_[0].size());
  const auto runs_on = [&](const auto& row, std::size_t i) {
    return row.size() < widths.size() && i + 1 == row.size();
  };
  for (const auto& row : rows_) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (!runs_on(row, i)) widths.at(i) = std::max(widths.at(i), width_of(row[i]));
    }
  }
  for (const auto& row : rows_) {
    std::string line(indent, ' ');
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string padding(runs_on(row, i) ? 0 : widths[i] - width_of(row[i]), ' ');
      line += alignment_[std::min(i, alignment_.size() - 1)] == 'r' ? padding + row[i] : row[i] + padding;
      line += "  ";
    }
    fmt::print("{}\n", line.substr(0, line.find_last_not_of(' ') + 1));
  }
}

std::string with_commas(std::uint64_t number) {
  std::string digits = std::to_string(number);
  for (auto at = std::ssize(digits) - 3; at > 0; at -= 3) digits.insert(at, ",");
  return digits;
}

std::string format_figure(double value) {
  if (value >= 1000) return with_commas(std::llround(value));
  if (value > 0 && value < 0.0005) return "<0.001";
  return fmt::format("{:.{}f}", value, value >= 10 ? 1 : value >= 1 ? 2 : 3);
}

}  // namespace dynlab::detail

// The column of weights, which matters only if its negative values are deletions.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "experiments/input/table/preamble.hpp"

namespace dynlab::detail {

class Signs {
 public:
  Signs(const Preamble& preamble, const ReadOptions& options, const Lines& lines);

  /// Throws UsageError for text where a sign may be.
  bool is_negative(std::string_view cell) { return cell != "1" && read(cell); }

  /// After the last row. Throws UsageError if the file leaves it open.
  bool negatives_are_deletions(std::vector<std::string>& notes) const;

 private:
  // The option, or else the file, says that these are signs.
  bool are_declared() const { return told_.empty() ? weights_ == Weights::dynamic : told_ == "deletions"; }
  bool read(std::string_view cell);
  bool decide(std::vector<std::string>& notes) const;
  [[noreturn]] void refuse(std::uint64_t line, std::string_view cell) const;

  const Lines& lines_;
  const Columns& columns_;
  std::string told_;
  Weights weights_;
  bool needs_numbers_;
  bool only_units_ = true;
  bool only_bits_;  // and nothing says that they are no operations
  std::uint64_t first_negative_line_ = 0;
  std::uint64_t first_zero_line_ = 0;
  std::uint64_t first_text_line_ = 0;
  std::string first_text_;
};

}  // namespace dynlab::detail

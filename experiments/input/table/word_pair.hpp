// A column of two words that the vocabulary lacks, such as `subscribe` and `unsubscribe`. Unlike labels,
// operations come in turns on each edge.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <dynlab/types.hpp>
#include "experiments/input/fields.hpp"
#include "experiments/input/table/timeline.hpp"

namespace dynlab::detail {

class WordPair {
 public:
  /// The cell of the next row.
  void add(std::string_view cell) {
    if (too_many_) return;
    const bool second = known_ > 0 && !is_word(0, cell);
    if (known_ == (second ? 1 : 0)) words_[known_++] = cell;
    too_many_ = second && !is_word(1, cell);
    is_second_.push_back(second);
    seconds_ += second ? 1 : 0;
  }

  struct Deletions {
    std::string word;
    std::vector<bool> rows;
  };

  /// Empty unless one word undoes the other. `updates` has one entry per row, and so has `timeline`, or none.
  std::optional<Deletions> deletions(const std::vector<Update>& updates, const Timeline& timeline,
                                     const Lines& lines) const;

 private:
  bool is_word(std::size_t which, std::string_view cell) const {
    const auto same = [](char a, char b) { return a == b || (is_ascii_letter(a) && (a ^ b) == 'a' - 'A'); };
    return std::equal(cell.begin(), cell.end(), words_[which].begin(), words_[which].end(), same);
  }
  bool first_is_rarer_or_later(const Timeline& timeline) const;

  std::array<std::string, 2> words_;
  int known_ = 0;
  bool too_many_ = false;
  std::vector<bool> is_second_;
  std::size_t seconds_ = 0;
};

}  // namespace dynlab::detail

// A column of two words that the vocabulary lacks, such as `subscribe` and `unsubscribe`. Unlike labels,
// operations come in turns on each edge.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <dynlab/types.hpp>
#include "experiments/input/lines.hpp"

namespace dynlab::detail {

class WordPair {
 public:
  /// The cell of the next row.
  void add(std::string_view cell) {
    if (too_many_) return;
    const bool second = known_ > 0 && cell != words_[0];
    if (known_ == (second ? 1 : 0)) words_[known_++] = cell;
    too_many_ = second && cell != words_[1];
    is_second_.push_back(second);
    seconds_ += second ? 1 : 0;
  }

  struct Deletions {
    std::string word;
    std::vector<bool> rows;
  };

  /// Empty unless one word undoes the other. `updates` has one entry per row, in any order of time.
  std::optional<Deletions> deletions(const std::vector<Update>& updates, const Lines& lines) const;

 private:
  std::array<std::string, 2> words_;
  int known_ = 0;
  bool too_many_ = false;
  std::vector<bool> is_second_;
  std::size_t seconds_ = 0;
};

}  // namespace dynlab::detail

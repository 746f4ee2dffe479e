#include "experiments/input/table/signs.hpp"

#include <fmt/format.h>

#include <cmath>

namespace dynlab::detail {
namespace {

Weights weights_of(const Preamble& preamble) {
  const Columns& columns = preamble.layout.columns;
  const Weights stated = preamble.comments.weights;
  if (columns.has(Role::op)) return Weights::weighted;
  return stated == Weights::unstated && preamble.layout.weights_are_named ? Weights::weighted : stated;
}

}  // namespace

Signs::Signs(const Preamble& preamble, const ReadOptions& options, const Lines& lines)
    : lines_(lines), columns_(preamble.layout.columns), told_(options.signs), weights_(weights_of(preamble)) {
  const bool open =
      weights_ != Weights::weighted && columns_.has(Role::time) && preamble.layout.weights_may_be_signs;
  const std::size_t column = columns_[Role::weight];
  const bool inverted = column != kNoColumn && ColumnName(preamble.layout.names[column]).means(Meaning::gone);
  only_bits_ = !inverted && preamble.comments.weights != Weights::weighted && !columns_.has(Role::op) &&
               told_ != "weights";
  needs_numbers_ = are_declared() || (told_.empty() && open);
}

bool Signs::read(std::string_view cell) {
  const auto value = cell == "+" ? 1 : cell == "-" ? -1 : to_real(cell);
  if (!value) {
    // A weight may be missing, since it is never used. A sign may not, but only the whole column shows which
    // it is.
    if (needs_numbers_ && !is_missing(cell)) refuse(lines_.number(), cell);
    if (first_text_line_ == 0) {
      first_text_line_ = lines_.number();
      first_text_ = cell;
    }
    return false;
  }
  only_units_ = only_units_ && std::abs(*value) == 1;
  only_bits_ = only_bits_ && (*value == 0 || *value == 1);
  if (*value == 0 && first_zero_line_ == 0) first_zero_line_ = lines_.number();
  if (*value < 0 && first_negative_line_ == 0) first_negative_line_ = lines_.number();
  return *value < 0;
}

void Signs::refuse(std::uint64_t line, std::string_view cell) const {
  lines_.fail_at(line,
                 fmt::format("the weight or sign {} is not a number; --columns can skip it", quote(cell)));
}

bool Signs::negatives_are_deletions(std::vector<std::string>& notes) const {
  const bool deletions = decide(notes);
  if ((deletions || are_declared()) && first_text_line_ != 0) refuse(first_text_line_, first_text_);
  return deletions;
}

bool Signs::decide(std::vector<std::string>& notes) const {
  const auto note = [&](std::uint64_t line, std::string_view text) {
    notes.push_back(lines_.locate(line, text));
  };
  if (only_bits_ && first_zero_line_ != 0) {
    note(first_zero_line_, fmt::format("0 is read as a weight; if it is a deletion, use {}",
                                       columns_.with(Role::op, columns_[Role::weight]).option()));
  }
  if (first_negative_line_ == 0) return false;
  if (are_declared()) return true;
  if (!told_.empty()) return false;
  if (!columns_.has(Role::time) || !only_units_ || weights_ == Weights::weighted) {
    if (weights_ != Weights::weighted || only_units_) {
      note(first_negative_line_, "negative values are read as weights; --signs deletions overrides");
    }
    return false;
  }
  if (weights_ == Weights::unstated) {
    lines_.fail_at(first_negative_line_,
                   "-1 may be a deletion or a weight; say which with --signs deletions|weights");
  }
  note(first_negative_line_,
       "-1 is read as a deletion, since the header announces no weights; --signs weights overrides");
  return true;
}

}  // namespace dynlab::detail

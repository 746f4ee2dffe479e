// The words that tables use: what the name of a column can mean, and how a cell spells an operation.
// To teach dynlab another word, add it to a list in vocabulary.cpp.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "experiments/input/fields.hpp"

namespace dynlab::detail {

enum class Meaning : std::uint8_t {
  source,
  target,
  actor,  ///< a kind of vertex that does things, such as `user`
  thing,  ///< a kind of vertex that they are done to, such as `item`
  node,   ///< any other kind of vertex
  weight,
  sign,  ///< leaves open what a negative value means
  operation,
  category,  ///< may hold operations, or anything else
  time,
  stamp,   ///< a time that cannot be a duration
  moment,  ///< a time, if its cells are
  clock,   ///< a time of day, if its cells are
  period,  ///< such as `year`: a time if it comes before the ends, and otherwise perhaps a weight
  start,
  end,
  gone,     ///< a flag whose 1 is no insertion
  feature,  ///< of a vertex, so a pair of them is no edge
  index,    ///< the row labels of a data frame
  counter,  ///< an index, if its cells count the rows
};

/// The name of a column. "From Node-Id" and "from_node_id" are one name.
class ColumnName {
 public:
  explicit ColumnName(std::string_view spelled);

  template <class... Meanings>
  bool means(Meanings... any_of) const {
    return (meanings_ & (bit(any_of) | ...)) != 0;
  }
  bool is_known() const { return meanings_ != 0; }
  /// Its letters and digits, in lowercase.
  const std::string& text() const { return text_; }

 private:
  static unsigned bit(Meaning meaning) { return 1U << static_cast<unsigned>(meaning); }

  std::string text_;
  unsigned meanings_ = 0;
};

/// Whether the name means `time`, without looking up its other meanings: this is asked on every row.
bool names_a_time(std::string_view spelled);

/// How strongly two names, in either order, suggest the two ends of an edge.
enum class Pairing {
  none,
  alike,    ///< `size1` and `size2`
  related,  ///< `user` and `followed_user`
  letters,  ///< `i` and `j`
  ends,     ///< `tail` and `head`, `user_a` and `user_b`, `from_station` and `to_station`
};

Pairing pairing(const ColumnName& one, const ColumnName& other);

/// From the weakest evidence for a column of operations to the strongest.
enum class Spelling : std::uint8_t { number, hint, sign, word };

struct Operation {
  bool deletes = false;
  Spelling spelling = Spelling::number;
};

/// In any letter case.
std::optional<Operation> operation_named(std::string_view cell);

/// Empty, or such as `NA` or `null`.
bool is_missing(std::string_view cell);

/// Whether the cell of an end says that the edge never ends: it is missing, or such as `Inf`.
bool is_open_end(std::string_view cell);

/// The same for an end that would be before its start.
inline bool may_be_open_end(std::string_view cell) {
  return cell == "0" || cell == "-1" || cell == "0.0" || cell == "-1.0";
}

/// Whether the cell of a start says that the edge was always there, as `-Inf` does.
bool is_open_start(std::string_view cell);

/// Whether a word such as `of` or `the` makes a sentence of what might be a row of names.
bool is_prose(const Fields& words);

}  // namespace dynlab::detail

// The words that tables use. To teach dynlab another, add it to a list in vocabulary.cpp.
#pragma once

#include <optional>
#include <string>

namespace dynlab::detail {

/// A `thing` is the other side of a bipartite graph, such as `item`. An `action` holds operations, and a
/// `moment` times, only if its cells do. A `period`, such as `year`, may be a mere attribute. An `index` has
/// the row labels of a data frame, and `prose` makes a sentence of what might be a header.
enum class Word {
  source,
  target,
  thing,
  weight,
  operation,
  action,
  time,
  moment,
  period,
  start,
  end,
  index,
  prose
};

/// Its letters and digits in lowercase, so that "From Node-Id" and "from_node_id" are one name.
std::string plain_name(std::string_view name);
/// Of a plain name.
bool is_a(Word word, std::string_view name);
bool is_known(std::string_view name);

/// How surely two plain names are the ends of an edge: as `i` and `j`, `user1` and `user2`, or `fromip` and
/// `toip`.
enum class Pairing { none, letters, weak, strong };
inline constexpr std::size_t kMostPaired = 32;  // comparing names takes quadratic time
Pairing pairing(std::string_view one, std::string_view other);

/// From the weakest evidence for a column of operations to the strongest.
enum class Spelling { number, hint, word };
struct Operation {
  bool deletes;
  Spelling spelling;
};
std::optional<Operation> operation_named(std::string_view cell);

/// Empty, or such as `NA` or `null`.
bool is_missing(std::string_view cell);
/// Missing, or such as `Inf`, `-Inf` or 9999-12-31.
bool is_unbounded(std::string_view cell);

}  // namespace dynlab::detail

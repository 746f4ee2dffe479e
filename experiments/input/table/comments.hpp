// The comments on top of an edge list, KONECT's header among them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "experiments/input/detect.hpp"
#include "experiments/input/lines.hpp"

namespace dynlab::detail {

/// What the file says about its weights.
enum class Weights { unstated, unweighted, weighted, dynamic };

/// KONECT's second line.
struct DeclaredCounts {
  std::uint64_t line = 0;
  std::uint64_t edges = 0;
  std::optional<std::uint64_t> vertices;
};

struct Comments {
  bool bipartite = false;
  bool mention_bipartite = false;
  std::optional<bool> directed;
  Weights weights = Weights::unstated;
  std::optional<DeclaredCounts> counts;
  std::uint64_t hashtag_line = 0;  ///< a comment such as `#tag`, which may have been meant as a name
  char separator = 0;              ///< from a spreadsheet's line `sep=;`
  std::vector<std::string> last;   ///< the last few, in which a header may be, without their comment signs
};

/// Leaves `lines` before the first row.
Comments read_comments(Lines& lines, Format format, std::vector<std::string>& notes);

/// A `#` with no blank after it.
bool is_hashtag(std::string_view line);

}  // namespace dynlab::detail

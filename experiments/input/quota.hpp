// Lets a parser stop once it has read all that `--limit` keeps.
#pragma once

#include <cstdint>
#include <optional>

#include "experiments/core/sequence.hpp"
#include "experiments/input/lines.hpp"

namespace dynlab::detail {

/// For the formats that declare their vertices: there, the rest of the file cannot change the prefix.
class Quota {
 public:
  /// After the header has been read into `sequence`.
  Quota(std::optional<std::uint64_t> limit, const Lines& lines, Sequence& sequence);

  /// Whether more timed updates than the limit survive cleaning. If so, leaves a note.
  bool is_met() { return sequence_.updates.size() >= next_count_ && count(); }

  /// How many updates are read at least, if the file has them.
  std::uint64_t least() const { return next_count_; }

 private:
  bool count();

  std::uint64_t limit_;
  const Lines& lines_;
  Sequence& sequence_;
  std::uint64_t next_count_ = UINT64_MAX;
};

}  // namespace dynlab::detail

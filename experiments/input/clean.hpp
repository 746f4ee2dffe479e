#pragma once

#include <cstdint>

#include "experiments/core/sequence.hpp"

namespace dynlab::detail {

/// Whether (u, v) and (v, u) come and go separately. The edge then exists while either does.
enum class Direction { undirected, directed };

/// Drops loops, insertions of a present edge and deletions of an absent one, and counts them in `skipped`.
/// Takes linear time and eight bytes of scratch per update.
void clean(Sequence& sequence, Direction direction);

/// How many updates after the warm-up `clean` would leave in an undirected sequence.
std::uint64_t count_clean_timed_updates(const Sequence& sequence);

}  // namespace dynlab::detail

#pragma once

#include <cstdint>

#include "experiments/core/sequence.hpp"

namespace dynlab::detail {

/// Whether (u, v) and (v, u) come and go separately. The edge then exists while either does.
enum class Direction { undirected, directed };

/// The same for two updates if they are of one edge.
inline std::uint64_t edge_key(Update update, Direction direction) {
  const bool swap = direction == Direction::undirected && update.u() > update.v();
  return swap ? std::uint64_t{update.v()} << 32 | update.u() : std::uint64_t{update.u()} << 32 | update.v();
}

/// Drops loops, insertions of a present edge and deletions of an absent one, and counts them in `skipped`.
/// Takes linear time and eight bytes of scratch per update.
void clean(Sequence& sequence, Direction direction);

/// How many updates after the warm-up `clean` would leave in an undirected sequence.
std::uint64_t count_clean_timed_updates(const Sequence& sequence);

}  // namespace dynlab::detail

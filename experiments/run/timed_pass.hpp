// One pass with the off probe.
#pragma once

#include <cstdint>
#include <vector>

#include "experiments/run/timed_passes.hpp"

namespace dynlab::detail {

struct Pass;

struct Snapshot {
  std::size_t applied;
  Solution solution;
};

/// Whether it is a member of Work.
bool is_standard_counter(std::string_view name);

/// It stops where the time is up. `snapshots`, if not null, get the solution at some checkpoints and at the
/// end. Throws std::bad_alloc at the memory limit.
Timing timed_pass(const Pass& pass, std::uint64_t memory_limit, std::vector<Snapshot>* snapshots);

}  // namespace dynlab::detail

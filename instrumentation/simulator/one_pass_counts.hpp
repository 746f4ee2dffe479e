#pragma once

#include <dynlab/detail/protocol.hpp>
#include <dynlab/profile.hpp>

namespace dynlab::detail {

/// Fills in the metrics, the structures and the miss curve from the one-pass simulator's counts.
void read_counts(Profile& profile, const protocol::Exchange& exchange, const SimulationOptions& options);

}  // namespace dynlab::detail

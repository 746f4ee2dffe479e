// The simulations of one `profile` command. They do not disturb each other, so they run side by side.
#pragma once

#include <functional>
#include <vector>

#include "experiments/run/profiling.hpp"

namespace dynlab::detail {

/// Hands each run to `finish`, in order, as soon as it and those before it have been simulated.
void simulate_all(const std::vector<Run*>& runs, const Profiler& profiler, const ProfileSettings& settings,
                  const std::function<void(Run&)>& finish);

}  // namespace dynlab::detail

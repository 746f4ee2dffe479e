// What the program does when it finds itself under a simulator.
#pragma once

#include <dynlab/profile.hpp>

namespace dynlab::detail {

/// Runs the passes that the profiler asked for, and ends the process.
[[noreturn]] void serve(const Replay& replay);

/// From here on the simulator follows the pass.
void start_warm_up();

}  // namespace dynlab::detail

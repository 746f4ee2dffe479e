// Choosing a simulator, and telling it of allocators other than malloc.
#pragma once

#include <cstddef>
#include <string>

#include <dynlab/profiler.hpp>

#include "instrumentation/simulator/protocol.hpp"

namespace dynlab::detail {

inline constexpr const char* kOnePass = "one-pass";
inline constexpr const char* kCallgrind = "callgrind";

/// Profile::simulation_missing, when that is the reason.
inline constexpr const char* kSimulationTimeLimit = "the simulation met the time limit";

using protocol::kTlbEntries;

struct SimulatorChoice {
  std::string name;
  std::string why;
};

/// Takes auto, one-pass or callgrind. Throws Unavailable.
SimulatorChoice choose_simulator(const std::string& wanted);

/// Gives the reason to every figure that the simulation would have filled in.
void leave_unsimulated(Profile& profile, const SimulationOptions& options, const std::string& why);

/// Throws Unavailable if valgrind does not run.
std::string valgrind_version();

/// Outside the one-pass simulator these do nothing. `argument` counts from 0, with `this`, and is the block's
/// size, or its index in `sizes` where that is given.
void watch_allocating(const void* function, unsigned argument, const std::size_t* sizes = nullptr);
/// `argument` is the block.
void watch_releasing(const void* function, unsigned argument);

}  // namespace dynlab::detail

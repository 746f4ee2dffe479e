// The profiler's side of the one-pass simulator: finding it, running it, and reading its counts.
#pragma once

#include <filesystem>

#include <dynlab/profiler.hpp>

#include "instrumentation/api/system.hpp"
#include "instrumentation/simulator/protocol.hpp"

namespace dynlab::detail {

/// It is held open, so that all runs of a sweep get the same one, whatever a rebuild does meanwhile.
struct OnePassProgram {
  std::filesystem::path path;
  Descriptor file;
};

/// The simulator, once a trial has shown that it runs. Throws Unavailable.
const OnePassProgram& one_pass_program();

Command under_simulator(const OnePassProgram& simulator, const SimulationOptions& options,
                        const std::string& subject);

/// The file that holds the protocol::Exchange, which the subject needs as its shared one.
Descriptor make_exchange(const SimulationOptions& options);

void simulate_in_one_pass(Profile& profile, const SimulationOptions& options);

/// Fills in the metrics, the structures and the miss curve.
void read_counts(Profile& profile, const protocol::Exchange& exchange, const SimulationOptions& options);

}  // namespace dynlab::detail

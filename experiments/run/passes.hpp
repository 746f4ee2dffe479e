// The passes that follow the timed ones: the probes', and the simulator's.
#pragma once

#include <dynlab/main.hpp>

#include "experiments/run/run.hpp"
#include "instrumentation/api/system.hpp"

namespace dynlab::detail {

struct Pass {
  const Variant& variant;
  Config config;
  std::span<const Update> updates;
  std::size_t warmup;
  std::size_t lookahead;
  const Allowance* allowance = nullptr;  ///< null without a time limit
};

/// A pass throws if it does not end in the `expected` solution, where that is given, and OutOfTime.
Replay replay_of(const Pass& pass, const std::vector<std::uint32_t>* expected);

/// Adds "scaled" to the models that CacheModel::parse knows.
CacheModel cache_model_for(const std::string& text, const InputSize& size);

/// With this first argument, the program is the simulator's subject.
inline constexpr const char* kSimulateArgument = "--be-simulated";

/// The subject reads its pass from standard input.
Descriptor write_simulation_job(const Pass& pass);
[[noreturn]] void serve_simulation_job(const Registry& registry);

}  // namespace dynlab::detail

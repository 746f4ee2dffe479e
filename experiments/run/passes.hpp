// One pass over the updates, as the profiler and the simulator replay it.
#pragma once

#include <dynlab/main.hpp>
#include <dynlab/profiler.hpp>

#include "experiments/run/input.hpp"
#include "experiments/run/time_budget.hpp"
#include "instrumentation/system/process.hpp"

namespace dynlab::detail {

struct Pass {
  const Variant& variant;
  Config config;
  const History& history;
  std::size_t warmup;
  std::size_t lookahead;
  const TimeBudget* budget = nullptr;  ///< null without a time limit
  std::span<const Update> updates = history.updates;

  Graph graph_after(std::size_t applied) const { return {config, history, applied}; }
};

/// A pass throws if it does not end in the `expected` solution, where that is given, and OutOfTime.
Replay replay_of(const Pass& pass, const Solution* expected);

/// Adds "scaled" to the models that CacheModel::parse knows.
CacheModel cache_model_for(const std::string& text, const InputSize& size);

/// With this first argument, the program is the simulator's subject.
inline constexpr const char* kSimulateArgument = "--be-simulated";

/// The subject reads its pass from standard input.
Descriptor write_simulation_job(const Pass& pass);
[[noreturn]] void serve_simulation_job(const Registry& registry);

}  // namespace dynlab::detail

// The conformance tests: small seeded workloads, most of them adaptive, that drive an algorithm into its
// corners. The solution is verified after every update.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include <dynlab/detail/variant.hpp>

namespace dynlab::detail {

using AlgorithmFactory = std::function<std::unique_ptr<AnyAlgorithm>(const Config&)>;

struct ScenarioResult {
  std::string name;
  std::size_t updates = 0;
  Fault fault;
};

/// Also requires that the algorithm ends up the same when it is fed the same updates in batches.
/// If it is named in `who`, a scenario that hangs ends the process with an error.
std::vector<ScenarioResult> run_scenarios(const AnyProblem& problem, const AlgorithmFactory& make,
                                          std::uint64_t seed, const std::string& who = "");

}  // namespace dynlab::detail

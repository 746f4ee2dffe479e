#include "experiments/run/verification.hpp"

#include <fmt/format.h>

namespace dynlab::detail {

void verify(Run& run) {
  if (!run.timing || run.snapshots.empty()) return;
  const AnyProblem& problem = run.variant.problem;
  run.attempt([&] {
    for (const auto& [applied, solution] : run.snapshots) {
      if (const Fault fault = problem.verify(run.pass().graph_after(applied), solution)) {
        run.verified = false;
        throw std::runtime_error(fmt::format("wrong solution after {} updates: {}", applied, *fault));
      }
    }
    run.verified = true;
    run.solution = std::move(run.snapshots.back().solution);
    if (problem.objective)
      run.solution_size =
          problem.objective->of(run.pass().graph_after(run.snapshots.back().applied), run.solution);
  });
  run.snapshots.clear();
}

}  // namespace dynlab::detail

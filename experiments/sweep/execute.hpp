#pragma once

#include <vector>

#include "experiments/sweep/results.hpp"

namespace dynlab::detail {

struct Executed {
  std::size_t ok = 0;
  std::size_t failed = 0;
  std::size_t elsewhere = 0;  ///< claimed by another process
  std::size_t disturbed = 0;
  std::size_t imprecise = 0;
};

/// Runs the jobs on so many workers, and writes each record as its run ends. The inputs must have been
/// measured. Throws if a record cannot be written, once the runs under way have ended.
Executed execute(const Plan& plan, const std::vector<const Job*>& jobs, const Results& results,
                 unsigned workers);

}  // namespace dynlab::detail

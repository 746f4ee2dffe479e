// The processes that the benchmark starts.
#pragma once

#include <string>
#include <vector>

#include "experiments/run/record.hpp"
#include "instrumentation/system/process.hpp"

namespace dynlab::detail::bench {

struct Timed {
  std::string output;
  double seconds;
  double peak_bytes;
};

/// Throws if the process fails.
Timed timed(const std::vector<std::string>& arguments);
/// The dynlab beside this program.
Timed dynlab(std::vector<std::string> arguments);
Finished dynlab_or_failure(std::vector<std::string> arguments);

double updates_of(const Json& input);

}  // namespace dynlab::detail::bench

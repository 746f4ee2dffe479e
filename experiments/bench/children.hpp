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
Timed timed(const Command& command);
/// The dynlab beside this program.
Timed dynlab(std::vector<std::string> arguments);
std::string dynlab_program();

double updates_of(const Json& input);

}  // namespace dynlab::detail::bench

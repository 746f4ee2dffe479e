#include "experiments/bench/children.hpp"

#include <fstream>

#include "instrumentation/system/heap.hpp"
#include "instrumentation/system/watch.hpp"

namespace dynlab::detail::bench {

std::string dynlab_program() { return own_executable().parent_path() / "dynlab"; }

Timed timed(const Command& command) {
  // A child's peak memory starts from its parent's, which this resets to what the parent holds now.
  trim_heap();
  std::ofstream("/proc/self/clear_refs") << 5;
  const auto start = std::chrono::steady_clock::now();
  const Finished finished = run_process(command);
  if (finished.status != 0) throw std::runtime_error(command.arguments[0] + " failed: " + finished.summary());
  return {finished.output, seconds_since(start), static_cast<double>(finished.peak_bytes)};
}

Timed dynlab(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), dynlab_program());
  return timed({arguments});
}

double updates_of(const Json& input) {
  return input["inserts"].get<double>() + input["deletes"].get<double>();
}

}  // namespace dynlab::detail::bench

#include "experiments/bench/children.hpp"

#include "instrumentation/system/watch.hpp"

namespace dynlab::detail::bench {
namespace {

std::vector<std::string> for_dynlab(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), own_executable().parent_path() / "dynlab");
  return arguments;
}

}  // namespace

Timed timed(const std::vector<std::string>& arguments) {
  const auto start = std::chrono::steady_clock::now();
  const Finished finished = run_process({arguments});
  if (finished.status != 0) throw std::runtime_error(arguments[0] + " failed: " + finished.summary());
  return {finished.output, seconds_since(start), static_cast<double>(finished.peak_bytes)};
}

Timed dynlab(std::vector<std::string> arguments) { return timed(for_dynlab(std::move(arguments))); }

Finished dynlab_or_failure(std::vector<std::string> arguments) {
  return run_process({for_dynlab(std::move(arguments))});
}

double updates_of(const Json& input) {
  return input["inserts"].get<double>() + input["deletes"].get<double>();
}

}  // namespace dynlab::detail::bench

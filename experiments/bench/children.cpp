#include "experiments/bench/children.hpp"

#include "instrumentation/api/system.hpp"
#include "instrumentation/api/timing.hpp"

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

int dynlab_status(std::vector<std::string> arguments) {
  return run_process({for_dynlab(std::move(arguments))}).status;
}

double updates_of(const Json& input) {
  return input["inserts"].get<double>() + input["deletes"].get<double>();
}

double settled_ns_of(const Json& record) {
  return record["ns_per_update"].get<double>() + settling_ns_of(record).value();
}

}  // namespace dynlab::detail::bench

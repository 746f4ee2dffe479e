#include "instrumentation/simulator/one_pass.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <mutex>
#include <set>
#include <system_error>

#include "instrumentation/simulator/simulation.hpp"
#include "instrumentation/simulator/valgrind.hpp"

namespace dynlab::detail {
namespace {

namespace fs = std::filesystem;

constinit const char* built_in_simulator_folder = nullptr;

// Where the user says, or beside an installed program, or else where the build said.
fs::path find_simulator() {
  constexpr const char* kName = "dynlab-simulator";
  if (const char* chosen = std::getenv("DYNLAB_SIMULATOR_DIR")) return fs::absolute(fs::path(chosen) / kName);
  fs::path beside = own_executable().parent_path().parent_path() / "libexec/dynlab" / kName;
  if (!find_program(beside).empty()) return beside;
  if (constexpr std::string_view kProblem = DYNLAB_SIMULATOR_PROBLEM; !kProblem.empty()) {
    throw Unavailable(fmt::format("the one-pass simulator was not built: {}", kProblem));
  }
  return built_in_simulator_folder != nullptr ? fs::path(built_in_simulator_folder) / kName : beside;
}

protocol::Shape shape_of(CacheModel::Level level) {
  return {static_cast<std::uint32_t>(level.bytes / level.ways / 64), level.ways};
}

}  // namespace

bool remember_simulator_folder(const char* folder) noexcept {
  built_in_simulator_folder = folder;
  return true;
}

// The `valgrind` command only starts a tool from its own folder. The tool needs nothing of it but its name.
Command under_simulator(const fs::path& simulator, const SimulationOptions& options,
                        const std::string& subject) {
  Command command =
      under_valgrind({simulator, "--tool=dynlab", fmt::format("--protocol={}", protocol::kVersion)}, kOnePass,
                     options, subject);
  command.environment->push_back("VALGRIND_LAUNCHER=" + find_program("valgrind").string());
  return command;
}

fs::path one_pass_program() {
  static std::mutex mutex;
  static std::set<fs::path> proven;
  fs::path simulator = find_simulator();
  const std::lock_guard lock(mutex);
  if (proven.contains(simulator)) return simulator;
  if (find_program(simulator).empty())
    throw Unavailable("the one-pass simulator is not at " + simulator.string());
  const auto refuse = [&](const std::string& cause) {
    return Unavailable(fmt::format("the one-pass simulator {} does not run: {}", simulator.string(), cause));
  };
  try {
    const Finished trial =
        run_process(under_simulator(simulator, {.arguments = {"-c", "echo works"}}, "/bin/sh"));
    // That is no fault of the simulator's, and each simulation will name it.
    if (lacked_temporary_files(trial)) return simulator;
    if (trial.status != 0 || trial.output != "works\n") throw refuse(cause_of(trial));
  } catch (const std::system_error& error) {
    throw refuse(error.code().message());
  }
  proven.insert(simulator);
  return simulator;
}

Descriptor make_exchange(const SimulationOptions& options) {
  // The caller may have filled the model in by hand, and the simulator checks nothing.
  check_cache_model(options.model);
  const auto exchange = std::make_unique<protocol::Exchange>();
  exchange->machine = {shape_of(options.model.l1d), shape_of(options.model.l2), shape_of(options.model.llc),
                       options.prefetcher};
  Descriptor file = anonymous_file();
  file.write({reinterpret_cast<const char*>(exchange.get()), sizeof *exchange});
  return file;
}

void simulate_in_one_pass(Profile& profile, const SimulationOptions& options) {
  const Descriptor file = make_exchange(options);
  const auto exchange = std::make_unique<protocol::Exchange>();
  const auto read_back = [&](std::size_t bytes) {
    return pread(file.get(), exchange.get(), bytes, 0) == static_cast<ssize_t>(bytes);
  };

  Command command = under_simulator(one_pass_program(), options, own_executable());
  command.shared = file.get();
  if (options.progress && options.items != 0) {
    command.meanwhile = [&] {
      if (read_back(offsetof(protocol::Exchange, counts))) {
        options.progress(std::min(1.0, static_cast<double>(exchange->items) / options.items));
      }
    };
  }
  run_simulation(command);
  if (!read_back(sizeof *exchange) || !exchange->finished) {
    throw std::runtime_error("the program ended before the end of its measured part");
  }
  read_counts(profile, *exchange, options);
}

}  // namespace dynlab::detail

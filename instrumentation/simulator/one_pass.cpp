#include "instrumentation/simulator/one_pass.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <system_error>

#include "instrumentation/api/heap.hpp"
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

OnePassProgram open_and_try(const fs::path& path) {
  OnePassProgram simulator{path, Descriptor(open(path.c_str(), O_PATH | O_CLOEXEC))};
  if (simulator.file.get() < 0) throw Unavailable("the one-pass simulator is not at " + path.string());
  const auto refuse = [&](const std::string& cause) {
    return Unavailable(fmt::format("the one-pass simulator {} does not run: {}", path.string(), cause));
  };
  try {
    const Finished trial =
        run_process(under_simulator(simulator, {.arguments = {"-c", "echo works"}}, "/bin/sh"));
    // A lack of temporary files is no fault of the simulator's, and each simulation will name it.
    if (!lacked_temporary_files(trial) && (trial.status != 0 || trial.output != "works\n"))
      throw refuse(cause_of(trial));
  } catch (const std::system_error& error) {
    throw refuse(error.code().message());
  }
  return simulator;
}

protocol::Shape shape_of(CacheModel::Level level) {
  return {static_cast<std::uint32_t>(level.bytes / level.ways / 64), level.ways};
}

protocol::PageWish least_wish_for_huge_pages(const std::string& mode) {
  if (mode == "always") return protocol::kNoWish;
  if (mode == "madvise") return protocol::kHugePages;
  if (mode == "never") return protocol::kReservedHugePages;
  throw Unavailable(fmt::format("huge_pages is always, madvise or never, not '{}'", mode));
}

}  // namespace

bool remember_simulator_folder(const char* folder) noexcept {
  built_in_simulator_folder = folder;
  return true;
}

// The `valgrind` command only starts a tool from its own folder. The tool needs nothing of it but its name.
Command under_simulator(const OnePassProgram& simulator, const SimulationOptions& options,
                        const std::string& subject) {
  Command command =
      under_valgrind({simulator.path, "--tool=dynlab", fmt::format("--protocol={}", protocol::kVersion)},
                     kOnePass, options, subject);
  command.program = simulator.file.path();
  command.environment->push_back("VALGRIND_LAUNCHER=" + find_program("valgrind").string());
  return command;
}

const OnePassProgram& one_pass_program() {
  static const OnePassProgram program = open_and_try(find_simulator());
  return program;
}

Descriptor make_exchange(const SimulationOptions& options) {
  // The caller may have filled the model in by hand, and the simulator checks nothing.
  check_cache_model(options.model);
  const auto exchange = std::make_unique<protocol::Exchange>();
  exchange->machine = {shape_of(options.model.l1d), shape_of(options.model.l2), shape_of(options.model.llc),
                       options.prefetcher,
                       least_wish_for_huge_pages(options.huge_pages.value_or(huge_pages()))};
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

  Command command = under_simulator(one_pass_program(), options, running_executable());
  command.shared = {file.get()};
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

// The program runs itself under callgrind. There it forks once per pass, so that every pass starts from the
// same heap. One pass has the off probe and gives the totals; each further one collects in one phase only.

#include <alloca.h>
#include <fmt/format.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <valgrind/callgrind.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <map>
#include <sstream>

#include "instrumentation/api/diagnosis.hpp"
#include "instrumentation/api/system.hpp"
#include "instrumentation/methods/shares.hpp"
#include "instrumentation/simulator/simulation.hpp"

namespace dynlab {
namespace detail {
namespace {

namespace fs = std::filesystem;

// A pass is a bit set of the (phase, lane) pairs that it collects in. The empty set means the off probe.
using Pass = std::uint32_t;
using Costs = std::map<std::string, double>;

constexpr const char* kPassesVariable = "DYNLAB_SIMULATED_PASSES";
constexpr double kLineBytes = 64;

Pass bit(std::uint32_t phase, std::uint32_t lane) { return Pass{1} << (phase * kLanes + lane); }

class Collector final : public Listener {
 public:
  explicit Collector(Pass pass) : pass_(pass) {}

  void start() {
    started_ = true;
    lane = 0;
    follow(phase, lane);
  }
  void changing_phase(std::uint32_t next) override { follow(next, lane); }
  void starting_item(std::uint32_t next_lane) override { follow(phase, next_lane); }

 private:
  void follow(std::uint32_t next_phase, std::uint32_t next_lane) {
    if (!started_ || collecting_ == ((pass_ & bit(next_phase, next_lane)) != 0)) return;
    collecting_ = !collecting_;
    CALLGRIND_TOGGLE_COLLECT;
  }

  Pass pass_;
  bool started_ = false;
  bool collecting_ = false;
};

// Ends the process inside the measured part: callgrind then also accounts for the lines still in cache.
[[noreturn, gnu::noinline]] void run_pass(const Replay& replay, Pass pass) {
  Collector collector(pass);
  const Measure measure = [&](const std::function<void()>& work) {
    CALLGRIND_START_INSTRUMENTATION;
    if (pass == 0) CALLGRIND_TOGGLE_COLLECT;
    collector.start();
    work();
    _exit(0);
  };
  pass == 0 ? replay.off(OffProbe{}, measure) : replay.hooked(HookProbe(collector), measure);
  _exit(1);
}

// The program's path and its environment lie on the stack. Their lengths must not decide its cache sets.
[[noreturn]] void run_pass_on_aligned_stack(const Replay& replay, Pass pass) {
  constexpr std::uintptr_t kAlignment = 1 << 16;
  void* const padding = alloca(reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)) % kAlignment);
  asm volatile("" : : "r"(padding) : "memory");
  run_pass(replay, pass);
}

// valgrind opens with remarks on the host's caches, which would crowd out the cause of a failure.
std::string cause_of(Finished finished) {
  std::istringstream lines(std::exchange(finished.errors, {}));
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("--")) continue;
    if (line.starts_with("==")) line.erase(0, line.find_first_not_of("=0123456789 "));
    if (!line.empty()) finished.errors += line + '\n';
  }
  return finished.summary();
}

Costs read_costs(const fs::path& path) {
  std::ifstream file(path);
  std::string names;
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with("events:")) names = line.substr(7);
    if (!line.starts_with("totals:")) continue;
    std::istringstream name_stream(names);
    std::istringstream value_stream(line.substr(7));
    Costs costs;
    for (std::string name; name_stream >> name;) value_stream >> costs[name];  // trailing zeros are left out
    if (costs.contains("D1mr")) return costs;
  }
  throw Unavailable("callgrind wrote no totals");
}

std::string cache_flag(const char* level, CacheModel::Level cache) {
  return fmt::format("--{}={},{},{}", level, cache.bytes, cache.ways, kLineBytes);
}

// The environment is fixed, since variables such as malloc's would change the counts.
std::vector<Costs> run_callgrind(const SimulationOptions& options, CacheModel::Level last_level,
                                 const char* mode, const std::vector<Pass>& passes) {
  const TemporaryFolder folder;
  Command command{
      .arguments = {"valgrind", "--tool=callgrind", "-q", "--vgdb=no", "--cache-sim=yes", mode,
                    "--instr-atstart=no", "--collect-atstart=no", "--callgrind-out-file=%p",
                    cache_flag("I1", {32 << 10, 8}), cache_flag("D1", options.model.l1d),
                    cache_flag("LL", last_level), own_executable().string()},
      .environment = {{fmt::format("{}={}", kPassesVariable, fmt::join(passes, " ")), "LD_BIND_NOW=1"}},
      .folder = folder.path(),
      .input = options.input_descriptor,
      .time_limit = options.time_limit};
  command.arguments.insert(command.arguments.end(), options.arguments.begin(), options.arguments.end());
  for (const char* name : {"LD_LIBRARY_PATH", "VALGRIND_LIB", "DYNLAB_VECTOR"}) {
    const char* value = std::getenv(name);
    // valgrind has no AVX-512, and the program then takes the widest that is left.
    if (value != nullptr && std::string_view(value) != "avx512") {
      command.environment->push_back(fmt::format("{}={}", name, value));
    }
  }

  const Finished finished = run_process(command);
  if (finished.timed_out) throw Unavailable("the simulation met the time limit");
  if (finished.status != 0) throw std::runtime_error("the simulation failed: " + cause_of(finished));
  std::vector<Costs> costs;
  for (std::size_t i = 0; i < passes.size(); ++i) {
    costs.push_back(read_costs(folder.path() / fmt::format("pass{}", i)));
  }
  return costs;
}

std::vector<Pass> plan_passes(const Profile& profile, bool lanes_apart) {
  std::vector<Pass> passes{0};
  for (std::uint32_t phase = 0; phase < kMaxPhases; ++phase) {
    // A phase that is never entered has no misses, and needs no pass to show it.
    const bool first = phase == 0 || profile.entries[phase][0] != 0;
    const bool second = profile.entries[phase][1] != 0;
    if (lanes_apart && first) passes.push_back(bit(phase, 0));
    if (lanes_apart && second) passes.push_back(bit(phase, 1));
    if (!lanes_apart && (first || second)) passes.push_back(bit(phase, 0) | bit(phase, 1));
  }
  return passes;
}

Metric* find(Profile& profile, const std::string& name) {
  const auto found = std::find_if(profile.metrics.begin(), profile.metrics.end(),
                                  [&](const Metric& metric) { return metric.name == name; });
  return found == profile.metrics.end() ? nullptr : &*found;
}

void set_misses(Metric* metric, const std::string& level, const std::vector<Pass>& passes,
                const std::vector<Costs>& costs, const SimulationOptions& options) {
  if (metric == nullptr) return;
  const auto misses = [&](std::size_t i) { return costs[i].at(level + "mr") + costs[i].at(level + "mw"); };
  *metric = {metric->name, "simulated", options.model.describe(), misses(0)};
  PerPhase<double> amounts{};
  double sum = 0;
  for (std::size_t i = 1; i < passes.size(); ++i) {
    const int first = std::countr_zero(passes[i]);
    sum += amounts[first / kLanes][first % kLanes] = misses(i);
  }
  set_shares(*metric, amounts);
  metric->lanes_apart = options.lanes;
  if (misses(0) == 0) return;
  metric->coverage = sum / misses(0);
  if (std::abs(*metric->coverage - 1) > 0.1) {
    metric->shares.reset();
    metric->missing = "the probes changed the misses by more than 10%";
  }
}

void set_line_use(Profile& profile, const std::string& name, const SimulationOptions& options,
                  std::optional<double> value, const std::string& why_not) {
  profile.metrics.push_back({.name = name,
                             .source = "simulated",
                             .origin = options.model.describe(),
                             .total = value,
                             .missing = value ? "line use is for the whole run only" : why_not});
}

// Callgrind sums, over the lines fetched, the bytes never touched and 1000 / accesses, rounded down. The
// accesses per line are therefore a harmonic mean. Lines of code count too, but are few.
void add_line_use(Profile& profile, const SimulationOptions& options) {
  const Costs costs = run_callgrind(options, options.model.llc, "--cacheuse=yes", {0})[0];
  const auto add = [&](const std::string& level, const std::string& letter, const std::string& number) {
    const double lines =
        costs.at("I" + letter + "mr") + costs.at("D" + letter + "mr") + costs.at("D" + letter + "mw");
    set_line_use(profile, level + "_bytes_used_per_line", options,
                 kLineBytes - costs.at("SpLoss" + number) / lines, "");
    // The rounding loses up to 1 per line, which is a tenth of the sum at a mean of 100.
    constexpr double kMostAccesses = 100;
    const double cost = costs.at("AcCost" + number);
    const bool resolved = cost * kMostAccesses >= 1000 * lines;
    set_line_use(profile, level + "_accesses_per_line", options,
                 resolved ? std::optional(1000 * lines / cost) : std::nullopt,
                 "above 100, which the simulator does not resolve");
  };
  add("l1d", "1", "1");
  add("llc", "L", "2");
}

}  // namespace

std::string valgrind_version() {
  if (find_program("valgrind").empty()) throw Unavailable("valgrind is not installed");
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
  throw Unavailable("valgrind cannot run a program that was built with a sanitizer");
#elif defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
  throw Unavailable("valgrind cannot run a program that was built with a sanitizer");
#endif
#endif
  const Finished finished = run_process({{"valgrind", "--tool=callgrind", "--version"}});
  if (finished.status != 0) throw Unavailable("valgrind does not run: " + finished.summary());
  return finished.summary();
}

std::string why_not_simulated(const std::string& metric) {
  if (metric == "l2_misses") return "simulated only with --simulate l2";
  const bool simulated = metric == "instructions" || metric == "l1d_misses" || metric == "llc_misses";
  return simulated ? "simulated once, with repeat 0" : "the simulator does not model it";
}

void simulate(Profile& profile, const SimulationOptions& options) {
  constexpr const char* kPrefetcher = "--simulate-hwpref=yes";
  const std::vector<Pass> passes = plan_passes(profile, options.lanes);
  try {
    const auto costs = run_callgrind(options, options.model.llc, kPrefetcher, passes);
    set_misses(find(profile, "l1d_misses"), "D1", passes, costs, options);
    set_misses(find(profile, "llc_misses"), "DL", passes, costs, options);
    if (Metric* instructions = find(profile, "instructions")) {
      instructions->total = costs[0].at("Ir");
      instructions->origin = options.model.describe();
      instructions->missing = "the probes' own instructions would distort the phases";
    }
    // Callgrind has two levels, so the middle one takes its turn as the last.
    if (Metric* l2 = find(profile, "l2_misses"); l2 != nullptr && options.middle_level) {
      set_misses(l2, "DL", passes, run_callgrind(options, options.model.l2, kPrefetcher, passes), options);
    }
    if (options.line_use) add_line_use(profile, options);
  } catch (const Unavailable& error) {
    for (const char* name : {"instructions", "l1d_misses", "l2_misses", "llc_misses"}) {
      if (Metric* metric = find(profile, name); metric != nullptr && !metric->total) {
        metric->missing = error.what();
      }
    }
    if (!options.line_use) return;
    for (const char* name : {"l1d_bytes_used_per_line", "l1d_accesses_per_line", "llc_bytes_used_per_line",
                             "llc_accesses_per_line"}) {
      set_line_use(profile, name, options, {}, error.what());
    }
  }
}

}  // namespace detail

void serve_simulation(const Replay& replay) {
  const char* passes = std::getenv(detail::kPassesVariable);
  if (passes == nullptr) throw std::logic_error("serve_simulation is only for Profiler::simulate to reach");
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  // Nothing here may allocate: the heap must be the same whichever passes were asked for.
  for (int index = 0;; ++index) {
    char* end = nullptr;
    const auto pass = static_cast<detail::Pass>(std::strtoul(passes, &end, 10));
    if (std::exchange(passes, end) == end) break;
    const pid_t child = fork();
    if (child == 0) {
      prctl(PR_SET_PDEATHSIG, SIGKILL);
      detail::run_pass_on_aligned_stack(replay, pass);
    }
    int status = 1;
    if (child < 0 || waitpid(child, &status, 0) < 0 || status != 0) _exit(1);
    if (std::rename(std::to_string(child).c_str(), ("pass" + std::to_string(index)).c_str()) != 0) _exit(1);
  }
  _exit(0);
}

}  // namespace dynlab

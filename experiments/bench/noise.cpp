// The parts of the benchmark that measure how far a time, and a gate on times, can be trusted.
#include <fmt/format.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <fstream>
#include <sstream>

#include "experiments/bench/bench.hpp"
#include "experiments/bench/children.hpp"
#include "experiments/core/table.hpp"
#include "experiments/run/metering.hpp"
#include "experiments/run/passes.hpp"
#include "experiments/run/profiling.hpp"
#include "experiments/run/record.hpp"
#include "experiments/run/registry.hpp"
#include "experiments/run/timer.hpp"
#include "experiments/run/verification.hpp"
#include "instrumentation/passes/timing.hpp"
#include "instrumentation/system/cpus.hpp"
#include "instrumentation/system/heap.hpp"
#include "instrumentation/system/process.hpp"
#include "instrumentation/system/watch.hpp"

namespace dynlab::detail::bench {
namespace {

constexpr double kFarOff = 1.15;

// Another process, on the CPU of the thread that makes it. It starts stopped.
class BusyLoop {
 public:
  BusyLoop() : process_(fork()) {
    if (process_ < 0) throw std::runtime_error("cannot start a busy loop");
    if (process_ == 0) {
      prctl(PR_SET_PDEATHSIG, SIGKILL);
      execl("/bin/sh", "sh", "-c", "while :; do :; done", nullptr);
      _exit(1);
    }
    usleep(100'000);
    send(SIGSTOP);
  }
  ~BusyLoop() { send(SIGKILL); }
  BusyLoop(const BusyLoop&) = delete;
  BusyLoop& operator=(const BusyLoop&) = delete;

  /// Returns once it has taken effect.
  void send(int signal) const {
    kill(process_, signal);
    waitpid(process_, nullptr, WUNTRACED | WCONTINUED);
  }

 private:
  pid_t process_;
};

struct Tally {
  int count = 0;
  int all = 0;

  void add(bool holds) {
    count += holds ? 1 : 0;
    ++all;
  }
  std::string text() const { return fmt::format("{} of {}", count, all); }
};

struct Measured {
  Timing timing;
  double seconds;
};

// The branch predictor learns a small input by heart, from one run to the next. Another input comes between.
Measured measured_run(const Input& input, const Variant& variant) {
  static const Input other(load_to_run({.text = "er:n=2^10,m=16n,rho=0.25", .seed = 2}));
  Pin pin;
  Run before(other, variant, {});
  Timer(before).time_once(pin);
  Run run(input, variant, {});
  measure(run);
  verify(run);
  if (run.status != Status::ok) throw std::runtime_error(variant.name() + ": " + run.reason);
  return {*run.timing, run.budget.spent()};
}

double apart(double a, double b) { return std::max(a / b, b / a); }

// Runs against the quiet one before each. The CPU's speed can change by itself, which only the speed loop
// tells.
struct Errors {
  Tally marked, off, off_at_same_speed;

  void add(const Timing& timing, const Timing& quiet) {
    marked.add(timing.clocks.disturbed());
    if (timing.clocks.disturbed() || quiet.clocks.disturbed()) return;
    const bool far = apart(timing.ns(), quiet.ns()) > kFarOff;
    off.add(far);
    if (apart(timing.pace_ns, quiet.pace_ns) <= 1.05) off_at_same_speed.add(far);
  }
};

// What the checks of one pass cost, and what they add to each second of it.
std::pair<double, double> cost_of_checks() {
  constexpr int kTurns = 2000;
  const auto seconds_of = [](auto work) {
    const auto start = std::chrono::steady_clock::now();
    for (int turn = 0; turn < kTurns; ++turn) work();
    return seconds_since(start) / kTurns;
  };
  const double per_pass = seconds_of([] {
    Watch().stop();
    Watch().stop();
    SpeedMeter speed;
    Watch watch;
    watch.stop();
    speed.stop();
  });
  return {per_pass, seconds_of(time_speed_loop) / kSecondsPerSpeedCheck +
                        100 * seconds_of([] { read_cpu_seconds(0); })};
}

// The median, over pairs, of a timed pass's time over that of a bare loop, which lacks the curve's clock too.
double effect_of_checks(const Input& input, const Variant& variant, double seconds) {
  const Pass pass{variant, {input.sequence.vertices, input.sequence.degree_bound}, input.history, 0, 0};
  const auto watched = [&] { return timed_pass(pass, std::uint64_t{1} << 40, nullptr).ns() / 1e9; };
  const auto bare = [&] {
    MemoryMeter meter;
    start_afresh();
    const Metering metering(meter);
    const auto algorithm = variant.make(pass.config);
    const auto start = std::chrono::steady_clock::now();
    algorithm->apply(pass.updates, pass.updates.size(), 0);
    algorithm->settle();
    return seconds_since(start);
  };
  std::vector<double> ratios;
  for (const auto start = std::chrono::steady_clock::now();
       ratios.empty() || seconds_since(start) < seconds;) {
    const double first = watched();
    const double second = bare();
    const double third = bare();
    ratios.push_back((first + watched()) / (second + third));
  }
  return median(ratios);
}

std::vector<Json> json_lines(const std::string& text) {
  std::vector<Json> objects;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) objects.push_back(Json::parse(line));
  return objects;
}

void store_scaled(const std::string& path, const std::vector<Json>& records, double factor) {
  std::ofstream file(path);
  for (Json record : records) {
    record["ns_per_update"] = factor * record["ns_per_update"].get<double>();
    file << dump(record) << '\n';
  }
}

}  // namespace

void measure_disturbance(const Options& options) {
  const Pin pin;
  const auto [per_pass, per_second] = cost_of_checks();
  const Registry registry = builtin_algorithms();
  const BusyLoop loop;
  Table table("llr");
  table.add({"input", "beside", "marked", "unmarked, over 15% off", "the same, at one CPU speed",
             "the checks' share", "their effect on the time"});
  std::vector<std::string> sizes{"2^8", "2^10", "2^12", "2^14"};
  if (options.quick) sizes = {"2^6"};
  for (const std::string& size : sizes) {
    const Input input(load_to_run({"er:m=16n,rho=0.25,n=" + size}));
    Errors alone;
    Errors busy;
    double seconds = 0;
    double passes = 0;
    for (int repeat = 0; repeat < options.repeats; ++repeat) {
      for (const Variant* variant : select(registry, {options.quick ? "HierCol" : "all"}, {"both"})) {
        const Measured first = measured_run(input, *variant);
        const Timing second = measured_run(input, *variant).timing;
        alone.add(second, first.timing);
        seconds += first.seconds;
        passes += first.timing.passes_tried;
        loop.send(SIGCONT);
        busy.add(measured_run(input, *variant).timing, second);
        loop.send(SIGSTOP);
      }
    }
    table.add(
        {input.sequence.name, "nothing", alone.marked.text(), alone.off.text(),
         alone.off_at_same_speed.text(),
         fmt::format("{:.2f}%", 100 * (passes * per_pass / seconds + per_second)),
         fmt::format("{:+.1f}%", 100 * (effect_of_checks(input, *select(registry, {"HierCol"}, {"tuned"})[0],
                                                         options.quick ? 0 : 4.0 * options.repeats) -
                                        1))});
    table.add(
        {"", "a busy loop", busy.marked.text(), busy.off.text(), busy.off_at_same_speed.text(), "", ""});
  }
  table.print(2);
  fmt::print(
      "  The checks take at most {:.0f} µs per pass and {:.2f}% of its time, outside the timed span.\n",
      1e6 * per_pass, 100 * per_second);
}

void measure_gate(const Options& options) {
  const TemporaryFolder folder;
  const std::string before = folder.path() / "a.jsonl";
  const std::string after = folder.path() / "b.jsonl";
  struct Way {
    std::vector<std::string> flags;
    Tally alarms, undecided, stopped, proven;
    double seconds = 0;
  };
  std::vector<Way> ways{{}, {{"--precision", options.size("2%", "1000%")}}};
  const int trials = options.quick ? 1 : 20 * options.repeats;
  for (int trial = 0; trial < trials; ++trial) {
    for (Way& way : ways) {
      const auto five_repeats = [&] {
        std::vector<std::string> arguments{
            "run",   "er:m=16n,rho=0.25,n=" + options.size("2^11", "2^6"), "-a", "HierCol", "--repeats", "5",
            "--json"};
        arguments.insert(arguments.end(), way.flags.begin(), way.flags.end());
        const Timed finished = dynlab(arguments);
        way.seconds += finished.seconds;
        return json_lines(finished.output);
      };
      store_scaled(before, five_repeats(), 1);
      const std::vector<Json> second = five_repeats();
      const auto gate = [&](double factor) {
        store_scaled(after, second, factor);
        const Finished finished =
            run_process({{dynlab_program(), "compare", before, after, "--fail-above", "5%"}});
        return std::pair(finished.status != 0, finished.output.find("REGRESSION") != std::string::npos);
      };
      const auto [failed, alarm] = gate(1);
      way.alarms.add(alarm);
      way.undecided.add(failed && !alarm);
      const auto [stopped, proven] = gate(kFarOff);
      way.stopped.add(stopped);
      way.proven.add(proven);
    }
  }
  Table table("lr");
  table.add(
      {"runs", "false alarms", "undecided", "B's times × 1.15 failed", "as a regression", "seconds a side"});
  for (const Way& way : ways) {
    table.add({way.flags.empty() ? "plain" : way.flags[0] + " " + way.flags[1], way.alarms.text(),
               way.undecided.text(), way.stopped.text(), way.proven.text(),
               format_figure(way.seconds / 2 / trials)});
  }
  table.print(2);
}

}  // namespace dynlab::detail::bench

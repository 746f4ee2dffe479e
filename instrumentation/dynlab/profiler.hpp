// Splits the time and the counter events of a repeatable piece of code between its phases.
// docs/measuring.md explains the methods and their errors.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include <dynlab/detail/pass_clocks.hpp>
#include <dynlab/detail/simulator_folder.hpp>
#include <dynlab/scopes.hpp>
#include <dynlab/structures.hpp>

namespace dynlab {

/// A counter source, an event or a cache model that cannot be used, and why.
class Unavailable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Measures the function that it is given. A pass calls it exactly once.
using Measure = std::function<void(const std::function<void()>&)>;

/// Code that can be run again and again with the same effect, given as
///   [](auto probe, const Measure& measure) { set_up(); measure([&] { work(probe); }); }
struct Replay {
  template <class Pass>
  explicit Replay(Pass pass) : off(pass), marked(pass), hooked(pass) {}

  std::function<void(OffProbe, const Measure&)> off;
  std::function<void(MarkProbe, const Measure&)> marked;
  std::function<void(HookProbe, const Measure&)> hooked;

  // For dynlab's own use.
  std::function<void(detail::SimulatorProbe, const Measure&)> simulated;
  bool simulator_counts_entries = false;
  std::optional<std::uint32_t> closing_phase;  ///< comes once, after the last item, and is no part of it
};

/// Runs the part of a pass that comes before `measure` and is meant to leave the caches warm. A simulator
/// follows it without counting. All else before `measure` leaves the simulated caches empty.
void warm_up(const std::function<void()>& work);

/// Indexed by phase, then lane.
template <class T>
using PerPhase = std::array<std::array<T, kLanes>, kMaxPhases>;

struct Metric {
  std::string name;    ///< "time" (in ns), "l1d_misses", or an event's own name
  std::string source;  ///< "timer", "papi", "perf" or "simulated"
  std::string origin;  ///< the native event, or the cache model
  std::optional<double> total;
  std::optional<PerPhase<double>> shares;  ///< fractions of the total
  std::string missing;                     ///< why there is no total, or else why there are no shares
  std::uint64_t samples = 0;               ///< behind sampled shares
  std::optional<double> overhead;          ///< how much longer the pass that gave the shares took
  std::optional<double> coverage;          ///< what the phases summed to, over the unprobed total
  bool lanes_apart = true;                 ///< if not, lane 0 holds the shares of both

  std::string counts;    ///< what the native event counts on this CPU, where that is known
  std::string method;    ///< that split a native event, which need not be the profile's
  bool precise = false;  ///< whether it was sampled as a precise event
  std::string note;      ///< why it is not what was asked for, or should be doubted

  /// For "time": every pass behind its total, or behind its shares by `exact`, lost the CPU for a while.
  bool disturbed = false;
  std::optional<detail::PassClocks> clocks;  ///< of the pass by `exact`, for dynlab's own use

  /// The overhead that noise alone could show. With too few passes to tell it is 1, since a busy neighbor on
  /// the core doubles a time.
  double overhead_noise = 1;
};

struct Profile {
  std::string source;  ///< with `auto`, a metric that this one lacks has the source "simulated"
  std::string method;
  PerPhase<std::uint64_t> entries{};  ///< how often each phase was entered from another, or another lane
  std::vector<Metric> metrics;        ///< "time" comes first

  std::string simulator;           ///< "one-pass" or "callgrind", once one was started
  std::string simulation_missing;  ///< why it did not finish
  /// From the one-pass simulator: figures such as "l1d_misses", by the name of the data structure.
  std::map<std::string, std::map<std::string, double>> structures;
  /// From the same: the misses of a cache with no prefetcher, by its size in bytes.
  std::map<std::uint64_t, double> miss_curve;
  /// Not empty if counters that worked in the trial failed again and again. Their metrics are then missing.
  std::string counters_lost;

  /// Throws std::out_of_range if the metric was not asked for.
  const Metric& operator[](const std::string& name) const;
};

struct ProfileOptions {
  std::string counters = "auto";    ///< auto, papi, perf, simulated or none
  std::string method = "sample";    ///< sample or exact
  std::vector<std::string> events;  ///< metrics or PAPI events; empty means every metric
  double sample_rate = 1000;        ///< interrupts per second
  std::uint64_t samples = 1000;     ///< passes are pooled until each metric has so many...
  double pooling_patience = 2;      ///< ...or they have taken this many times as long as those should
  std::uint32_t exact_every = 1;    ///< `exact` reads the counters on a random item in so many
};

struct CacheModel {
  struct Level {
    std::uint64_t bytes;
    std::uint32_t ways;
  };
  std::string name;
  Level l1d, l2, llc;

  /// "paper", "host", or three levels such as "32K:8,256K:8,20M:20". Throws Unavailable.
  static CacheModel parse(const std::string& text);
  std::string describe() const;
};

struct SimulationOptions {
  CacheModel model = CacheModel::parse("paper");
  bool lanes = false;         ///< keep the lanes apart; with callgrind, at twice the passes
  bool middle_level = false;  ///< also l2_misses, which the one-pass simulator always gives
  bool line_use = false;      ///< also bytes used, and accesses, per line fetched
  std::optional<double> time_limit;
  /// With these arguments and this standard input, the program must call `serve_simulation`.
  std::vector<std::string> arguments;
  int input_descriptor = -1;
  std::string simulator = "auto";  ///< auto, one-pass or callgrind
  bool prefetcher = true;
  /// Is told the fraction that is done, now and then. The one-pass simulator knows it from `items`, the
  /// number of calls to `set_lane` in the warm-up and the measured part.
  std::function<void(double)> progress;
  std::uint64_t items = 0;
  std::optional<std::string> huge_pages;  ///< always, madvise or never; by default, as this process has them
};

namespace detail {
struct EventPlan;
}

/// Make it on the main thread. After that, any number of threads may measure with it at once.
class Profiler {
 public:
  /// Chooses the source and finds the events by trial. Throws Unavailable.
  explicit Profiler(ProfileOptions options = {});

  const std::string& source() const { return source_; }
  /// Why `auto` passed over the sources before this one.
  const std::vector<std::string>& passed_over() const { return passed_over_; }

  /// Whether any metric is left to `simulate`: all with the source "simulated", and with `auto` those that
  /// the hardware lacks.
  bool simulates() const;

  /// All native passes. `known_seconds`, the time with the off probe, saves a long run one pass.
  Profile measure(const Replay& replay, std::optional<double> known_seconds = {}) const;

  /// If it `simulates`, adds those figures by running this program again under a simulator. If that fails it
  /// throws std::runtime_error, and the profile keeps what it had. A time limit is no failure.
  void simulate(Profile& profile, const SimulationOptions& options) const;

 private:
  ProfileOptions options_;
  std::string source_;
  std::vector<std::string> passed_over_;
  std::shared_ptr<const detail::EventPlan> plan_;
};

/// The other half of Profiler::simulate: runs the passes that it asked for, and ends the process.
[[noreturn]] void serve_simulation(const Replay& replay);

}  // namespace dynlab

// One run: an algorithm in a layout, on an input, with one set of coins.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <dynlab/instance.hpp>
#include <dynlab/profiler.hpp>

#include "experiments/run/allowance.hpp"
#include "experiments/run/input.hpp"
#include "experiments/run/kept_pages.hpp"
#include "experiments/run/latency.hpp"
#include "experiments/run/timed_pass.hpp"

namespace dynlab::detail {

inline constexpr std::size_t kLongestLookahead = 4096;

struct Pass;
class Pin;

struct RunSettings {
  std::uint64_t seed = 1;
  std::uint64_t repeat = 0;
  std::size_t lookahead = 0;  ///< ignored by a layout that does not prefetch
  std::optional<double> time_limit;
  std::optional<std::uint64_t> memory_limit;
  bool latency = false;
  std::optional<double> precision;  ///< of the median time, as a fraction
};

/// Reads "2%". Throws UsageError, naming `what`.
double parse_precision(const std::string& text, std::string_view what);

struct ProfileSettings {
  ProfileOptions options;
  std::string cache_model = "paper";
  std::vector<std::string> simulate;  ///< any of "split", "l2" and "line-use"
  std::string simulator = "auto";
  std::string prefetcher = "on";
};

/// Throws UsageError.
void check(const ProfileSettings& settings);

/// Throws Unavailable, also if it would simulate and the simulator that was asked for does not run.
Profiler make_profiler(const ProfileSettings& settings);

/// Says why callgrind takes the one-pass simulator's place unasked, and what that costs. Otherwise empty.
std::string fallback_note(const Profiler& profiler, const ProfileSettings& settings);

enum class Status { ok, time_limit, memory_limit, failed };

/// The stages go in this order. Once the status is not `ok` the later ones do nothing, except that a run
/// that met its time limit is still verified as far as it came.
class Run {
 public:
  /// `profiled` saves some of the time limit for the profile's passes.
  Run(const Input& input, const Variant& variant, const RunSettings& settings, bool profiled = false);

  /// All passes that need a quiet machine. `profiler` may be null. `simulation` promises that `simulate` will
  /// follow with these settings unless the run fails, which can save a pass.
  void measure(const Profiler* profiler, const ProfileSettings* simulation = nullptr);
  /// The same in steps, so that several runs can take turns.
  bool wants_timing() const { return status == Status::ok && wants_timing_; }
  void time_once(Pin& pin);
  void end_turn() { pages_.end(); }
  void measure_further(const Profiler* profiler, const ProfileSettings* simulation);

  /// May come as soon as the first pass is timed.
  void verify();
  /// A simulation that fails leaves the status and the native figures as they are, and its reason in the
  /// profile.
  void simulate(const Profiler& profiler, const ProfileSettings& profile_settings,
                const std::function<void(double)>& progress = {});

  const Input& input;
  const Variant& variant;
  const RunSettings settings;
  const Config config;
  const bool profiled;
  Allowance allowance;

  Status status = Status::ok;
  std::string reason;
  std::optional<Timing> timing;
  std::optional<bool> verified;
  std::vector<std::uint32_t> solution;  ///< where the run ended, once it is verified
  std::optional<Latency> latency;
  std::optional<Profile> profile;
  std::optional<CacheModel> cache_model;
  bool prefetcher = true;
  bool cut_short = false;                    ///< the time limit left a figure of the further passes missing
  bool has_page_faults = !pages_are_kept();  ///< in its time

 private:
  template <class Stage>
  void attempt(Stage stage);
  Pass pass() const;
  Timing first_pass();
  Timing first_pass_within_memory();
  Timing next_pass();
  bool fits_another_pass() const;
  void count_entries_after_all();

  TimedPasses passes_;
  PageClaim pages_;
  std::optional<std::uint64_t> releases_at_last_pass_;
  bool faulted_ = false;  // the last pass spent its time on pages that the next will find there
  bool wants_timing_ = true;
  std::uint64_t memory_limit_ = 0;
  double last_pass_seconds_ = 0;
  std::vector<Snapshot> snapshots_;
  bool entries_left_to_simulator_ = false;
};

/// What a run that hangs is told by.
std::string hang_reason(const RunSettings& settings);

/// The fault of a solution after `applied` updates, by the check that suits the algorithm.
Fault check_solution(const Verifier& verifier, const AlgorithmInfo& info, const Config& config,
                     std::size_t applied, std::span<const std::uint32_t> values);

/// A generous guess at what a run allocates.
double estimated_bytes(const Variant& variant, const InputSize& size);

/// What a simulation needs beside the input, given what the run itself allocates.
double simulation_bytes(double run_bytes, double updates);

}  // namespace dynlab::detail

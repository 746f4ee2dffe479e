// One run: an algorithm in a layout, on an input, with one set of coins.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <dynlab/instance.hpp>
#include <dynlab/profiler.hpp>

#include "experiments/run/input.hpp"

namespace dynlab::detail {

inline constexpr std::size_t kLongestLookahead = 4096;

struct Pass;

struct RunSettings {
  std::uint64_t seed = 1;
  std::uint64_t repeat = 0;
  std::size_t lookahead = kDefaultLookahead;  ///< ignored by a layout that does not prefetch
  std::optional<double> time_limit;
  std::optional<std::uint64_t> memory_limit;
  bool latency = false;
};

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

enum class Status { ok, time_limit, memory_limit, failed };

struct Latency {
  double p50, p99, p999, worst;
  double timer_ns;  ///< what reading the clock cost, which was taken off
};

/// What a pass with the off probe found.
struct Timing {
  struct Checkpoint {
    std::uint64_t updates;  ///< timed ones so far
    double ns;
  };
  std::vector<Checkpoint> curve;
  double init_seconds = 0;
  std::uint64_t memory_bytes = 0;
  std::optional<Work> work;
  std::optional<Work> warmup_work;
  int passes = 1;
  double kernel_ns = 0;  ///< after initialization, to the scheduler's tick

  double ns() const { return curve.empty() ? 0 : curve.back().ns; }
};

/// The stages go in this order. Once the status is not `ok` the later ones do nothing, except that a run
/// that met its time limit is still verified as far as it came.
class Run {
 public:
  Run(const Input& input, const Variant& variant, const RunSettings& settings);

  /// All passes that need a quiet machine. `profiler` may be null. `simulation` promises that `simulate` will
  /// follow with these settings unless the run fails, which can save a pass.
  void measure(const Profiler* profiler, const ProfileSettings* simulation = nullptr);
  void verify();
  /// A simulation that fails leaves the status and the native figures as they are, and its reason in the
  /// profile.
  void simulate(const Profiler& profiler, const ProfileSettings& profile_settings,
                const std::function<void(double)>& progress = {});

  const Input& input;
  const Variant& variant;
  const RunSettings settings;
  const Config config;

  Status status = Status::ok;
  std::string reason;
  std::optional<Timing> timing;
  std::optional<bool> verified;
  std::vector<std::uint32_t> solution;  ///< where the run ended, once it is verified
  std::optional<Latency> latency;
  std::optional<Profile> profile;
  std::optional<CacheModel> cache_model;
  bool prefetcher = true;

 private:
  struct Snapshot {
    std::size_t applied;
    std::vector<std::uint32_t> values;
  };

  template <class Stage>
  void attempt(Stage stage);
  Pass pass() const;
  void time();
  void count_entries_after_all();
  Timing timed_pass(std::int64_t memory_limit, bool keep_snapshots);

  std::vector<Snapshot> snapshots_;
  bool entries_left_to_simulator_ = false;
};

/// The fault of a solution after `applied` updates, by the check that suits the algorithm.
Fault check_solution(const Verifier& verifier, const AlgorithmInfo& info, const Config& config,
                     std::size_t applied, std::span<const std::uint32_t> values);

/// A generous guess at what a run allocates.
double estimated_bytes(const Variant& variant, const InputSize& size);

/// What a simulation needs beside the input, given what the run itself allocates.
double simulation_bytes(double run_bytes, double updates);

}  // namespace dynlab::detail

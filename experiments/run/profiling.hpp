// The passes that follow a run's timed ones: for latencies, for the probes, and under a simulator.
#pragma once

#include <dynlab/profiler.hpp>

#include "experiments/run/run.hpp"

namespace dynlab::detail {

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

/// `profiler` may be null. `simulation` promises that `simulate` will follow with these settings unless the
/// run fails, which can save a pass.
void measure_further(Run& run, const Profiler* profiler, const ProfileSettings* simulation);

/// All passes that need a quiet machine: the timed ones, and then the further ones.
void measure(Run& run, const Profiler* profiler = nullptr, const ProfileSettings* simulation = nullptr);

/// A simulation that fails leaves the status and the native figures as they are, and its reason in the
/// profile.
void simulate(Run& run, const Profiler& profiler, const ProfileSettings& settings,
              const std::function<void(double)>& progress = {});

}  // namespace dynlab::detail

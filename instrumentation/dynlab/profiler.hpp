// Splits the time and the counter events of a repeatable piece of code between its phases.
// docs/measuring.md explains the methods and their errors.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <dynlab/detail/simulator_folder.hpp>
#include <dynlab/profile.hpp>
#include <dynlab/structures.hpp>

namespace dynlab {

/// Runs the part of a pass that comes before `measure` and is meant to leave the caches warm. A simulator
/// follows it without counting. All else before `measure` leaves the simulated caches empty.
void warm_up(const std::function<void()>& work);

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

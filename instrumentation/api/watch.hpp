// Whether a thread has its CPU, and how fast that runs. docs/noise.md has the rules.
#pragma once

#include <chrono>
#include <cstddef>
#include <functional>
#include <optional>

#include <dynlab/detail/pass_clocks.hpp>

namespace dynlab::detail {

/// A pass that lost more of its time than this is disturbed.
inline constexpr double kMostLostShare = 0.05;

/// Whether to try again, when so many passes have taken so long and all were disturbed.
inline bool worth_redoing(std::size_t passes, double seconds) {
  return passes < 3 || (seconds < 0.5 && passes < 1000);
}

/// Since the machine started.
struct CpuSeconds {
  double busy = 0;
  double steal = 0;
};
std::optional<CpuSeconds> read_cpu_seconds(int cpu, const char* path = "/proc/stat");

/// Watches the calling thread, which should be pinned, from its construction on.
class Watch {
 public:
  Watch();
  /// Runs `work`, and leaves it out.
  void skip(const std::function<void()>& work);
  PassClocks stop();

 private:
  void resume();
  void pause();

  int cpu_;
  std::optional<double> steal_;
  std::optional<double> waiting_;
  double cpu_seconds_ = 0;
  std::chrono::steady_clock::time_point start_;
  PassClocks clocks_{.waiting_seconds = 0};
};

/// The ns that a fixed loop takes just now, about a microsecond. It touches no data. It doubles while the
/// core's other thread is busy, even where a hypervisor hides that thread, and it follows the clock rate.
double read_pace();

inline constexpr double kSecondsPerPace = 2e-3;

/// The mean pace over a pass.
class PaceMeter {
 public:
  PaceMeter() { sample(); }
  /// Call it often, with the time that the pass has taken so far. It reads the pace once in kSecondsPerPace.
  void tick(double seconds);
  double stop();

 private:
  void sample();

  double sum_ = 0;
  double count_ = 0;
  double sampled_at_ = 0;
};

/// Paces within this factor of each other count as the same.
inline constexpr double kSamePace = 1.15;

}  // namespace dynlab::detail

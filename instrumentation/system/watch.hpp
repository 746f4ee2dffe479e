// Whether a thread has its CPU, and how fast that runs. docs/noise.md has the rules.
#pragma once

#include <chrono>
#include <cstddef>
#include <functional>
#include <optional>

#include <dynlab/detail/pass_clocks.hpp>

namespace dynlab::detail {

inline double seconds_since(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// A fenced cycle counter.
inline long long clock_ticks() {
#if defined(__x86_64__)
  __builtin_ia32_lfence();
  const auto ticks = static_cast<long long>(__builtin_ia32_rdtsc());
  __builtin_ia32_lfence();
  return ticks;
#else
  return std::chrono::steady_clock::now().time_since_epoch().count();
#endif
}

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
double time_speed_loop();

inline constexpr double kSecondsPerSpeedCheck = 2e-3;

/// The mean time of that loop over a pass.
class SpeedMeter {
 public:
  SpeedMeter() { sample(); }
  /// Call it often, with the time that the pass has taken so far. It times the loop once in
  /// kSecondsPerSpeedCheck.
  void tick(double seconds);
  double stop();

 private:
  void sample();

  double sum_ = 0;
  double count_ = 0;
  double sampled_at_ = 0;
};

/// CPU speeds within this factor of each other count as the same.
inline constexpr double kSameSpeed = 1.15;

}  // namespace dynlab::detail

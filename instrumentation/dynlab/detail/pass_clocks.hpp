#pragma once

#include <unistd.h>

#include <algorithm>
#include <optional>

namespace dynlab::detail {

/// A pass that lost more of its time than this is disturbed.
inline constexpr double kMostLostShare = 0.05;

inline double stat_tick_seconds() { return 1.0 / static_cast<double>(sysconf(_SC_CLK_TCK)); }

/// How much of a pass its thread had the CPU.
struct PassClocks {
  double seconds = 0;
  double cpu_seconds = 0;
  std::optional<double> waiting_seconds;  ///< ready to run, while something else ran
  std::optional<double> steal_seconds;    ///< that a hypervisor took from this CPU, in whole ticks

  // Some kernels leave steal out of a thread's CPU time, and others do not. One tick of it may be rounding.
  double lost_seconds() const {
    return std::max({0.0, seconds - cpu_seconds, steal_seconds.value_or(0) - stat_tick_seconds()});
  }
  double lost_share() const { return seconds > 0 ? lost_seconds() / seconds : 0; }
  bool disturbed() const { return lost_share() > kMostLostShare; }
};

}  // namespace dynlab::detail

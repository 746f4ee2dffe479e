#pragma once

#include <optional>

namespace dynlab::detail {

/// How much of a pass its thread had the CPU.
struct PassClocks {
  double seconds = 0;
  double cpu_seconds = 0;
  std::optional<double> waiting_seconds;  ///< ready to run, while something else ran
  std::optional<double> steal_seconds;    ///< that a hypervisor took from this CPU, in whole ticks

  double lost_seconds() const;
  double lost_share() const { return seconds > 0 ? lost_seconds() / seconds : 0; }
  bool disturbed() const;
};

}  // namespace dynlab::detail

// How steady the machine is, for `doctor`, and why not.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "experiments/run/record.hpp"

namespace dynlab::detail {

/// Shares are of the time that it was watched for, unless they are of its passes.
struct Steadiness {
  int cpu = 0;
  double seconds = 0;
  int passes = 0;
  int disturbed_passes = 0;
  double lost_share = 0;
  std::optional<double> waiting_share;
  std::optional<double> steal_share;
  double slowed_share = 0;  ///< of the passes
  double speed_spread = 1;  ///< the ninth decile over the first
  std::optional<double> load_average;
  std::optional<std::string> governor;
  std::optional<double> sibling_busy_share;  ///< of the busiest
};

/// Spins on one core for so long. `root` is where /proc and /sys are found.
Steadiness measure_steadiness(double seconds, const std::filesystem::path& root = "/");

struct Unsteadiness {
  std::string cause;
  std::string seen;
  std::string fix;
};
std::vector<Unsteadiness> causes_of(const Steadiness& found);

Json examine_steadiness();

}  // namespace dynlab::detail

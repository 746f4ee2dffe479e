// Which figures of two sets of records may be set against each other, and their ratios.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "experiments/sweep/ratios.hpp"

namespace dynlab::detail {

/// How far the two simulators' instructions and first-level misses may lie apart.
inline constexpr double kSimulatorsDiffer = 0.02;

struct Subject {
  std::string algorithm;
  std::string layout;
  std::uint64_t lookahead;
  auto operator<=>(const Subject&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
};

/// A metric from one source. Figures are only ever compared within one series.
struct Series {
  std::string metric;
  std::string source;
  auto operator<=>(const Series&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
};

struct Comparison {
  Subject subject;
  Series series;
  std::size_t inputs;
  Ratio ratio;
  bool same_conditions;
  bool across_simulators;

  /// Simulated counts have no noise. Any other rise counts only if its whole interval is above the limit,
  /// and the machine cannot be its cause.
  std::optional<double> proven_ratio() const {
    if (series.source == "simulated") return ratio.value;
    return ratio.interval && same_conditions ? std::optional(ratio.interval->first) : std::nullopt;
  }
};

struct Findings {
  std::vector<Comparison> comparisons;
  std::set<std::string> notes;
  bool incomplete = false;  ///< B tried a run that A finished, and gives no figure to set against A's
};

/// `before` and `after` are folders or JSON Lines files. No `metrics` means all. Throws UsageError.
Findings pair_records(const std::string& before, const std::string& after,
                      const std::vector<std::string>& metrics);

}  // namespace dynlab::detail

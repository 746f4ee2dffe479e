// One row of `compare`, and what it proves. docs/comparing.md has the rules.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "experiments/compare/ratios.hpp"
#include "experiments/compare/side.hpp"

namespace dynlab::detail {

/// How far the two simulators' instructions and first-level misses may lie apart.
inline constexpr double kSimulatorsDiffer = 0.02;

/// A's and B's figures on one input.
struct InputPair {
  std::string name;
  PairedRepeats repeats;  ///< B's over A's; counts may be 0
  bool same_conditions;
  bool disturbed;
  std::optional<double> pace_ratio;  ///< above 1 if B's CPU ran slower

  enum class Change { by_a_ratio, from_zero, to_zero, stays_zero, unknown };
  Change change() const;
};

/// The change over one input or several.
struct Effect {
  explicit Effect(const std::vector<InputPair>& pairs);

  Ratio ratio{1};         ///< infinite if a count rose from 0
  bool has_zero = false;  ///< the ratio rests on zeros, and so has no interval
  bool same_conditions = true;
  bool disturbed = false;
  std::optional<double> pace_ratio;
};

struct Verdict {
  bool judged = false;
  bool regression = false;
  std::string doubt;  ///< why it may hide a regression, if it is none
};

struct Comparison {
  /// Disturbed inputs count only if there are no others.
  Comparison(Subject subject, Series series, std::vector<InputPair> inputs, bool across_simulators);

  /// `limit` is a ratio, such as 1.05.
  Verdict judge(const Effect& effect, double limit) const;
  /// The input with the highest ratio.
  const InputPair& worst() const;

  Subject subject;
  Series series;
  std::vector<InputPair> pairs;
  bool across_simulators;
  Effect mean;
};

}  // namespace dynlab::detail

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
  explicit Effect(const std::vector<InputPair>& pairs, double tail = kTail);

  Ratio ratio{1};         ///< infinite if a count rose from 0
  bool has_zero = false;  ///< the ratio rests on zeros, and so has no interval
  bool same_conditions = true;
  bool disturbed = false;
  std::optional<double> pace_ratio;
  std::size_t repeats = 0;  ///< the fewest of a side
};

/// A figure passes if it is no regression and there is no doubt.
struct Verdict {
  bool judged = false;  ///< there is an estimate that can be held against the limit
  bool above_limit = false;
  bool regression = false;
  std::string doubt;
  std::string remedy;  ///< what would decide it
};

struct Comparison {
  /// Disturbed inputs count only if there are no others.
  Comparison(Subject subject, Series series, std::vector<InputPair> inputs, bool across_simulators);

  /// `limit` is a ratio, such as 1.05.
  Verdict judge(const Effect& effect, double limit) const;
  /// The inputs share the chance of a false alarm that one would have.
  Verdict judge(const InputPair& pair, double limit) const;
  /// The input with the highest ratio.
  const InputPair& worst() const;

  Subject subject;
  Series series;
  std::vector<InputPair> pairs;
  bool across_simulators;
  Effect mean;
};

}  // namespace dynlab::detail

// Ratios of paired measurements, with intervals.
#pragma once

#include <optional>
#include <utility>
#include <vector>

namespace dynlab::detail {

/// The repeats of one instance on the two sides. All are positive.
struct PairedRepeats {
  std::vector<double> numerator;
  std::vector<double> denominator;
};

/// The chance that the truth lies beyond one end of a 95% interval.
inline constexpr double kTail = 0.025;

struct Ratio {
  double value;
  std::optional<std::pair<double, double>> interval;  ///< none if a side has a single repeat
};

/// The geometric mean, over the inputs, of the ratio of medians. The interval is Welch's, on
/// logarithms, with the noise taken from the repeats that are no outliers. A bootstrap of a few repeats is
/// far too narrow, and ranks need four on each side and yield to one outlier in five. It shows the noise on
/// these inputs and says nothing of others.
Ratio ratio_of(const std::vector<PairedRepeats>& inputs, double tail = kTail);

/// Of Student's t. Degrees of freedom are rounded down, which only widens an interval.
double t_quantile(double freedom, double tail = kTail);

/// The repeats a side that would shrink an interval from so many to this fraction of its width, if up to 1000
/// do.
std::optional<std::size_t> repeats_to_shrink(std::size_t repeats, double fraction);

}  // namespace dynlab::detail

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

struct Ratio {
  double value;
  std::optional<std::pair<double, double>> interval;  ///< 95%; none if a side has a single repeat
};

/// The geometric mean, over the instances, of the ratio of medians. The interval is Welch's, on
/// logarithms, with the noise taken from the repeats that are no outliers. A bootstrap of a few repeats is
/// far too narrow, and ranks need four on each side and yield to one outlier in five. It shows the noise on
/// these instances and says nothing of others.
Ratio ratio_of(const std::vector<PairedRepeats>& instances);

/// The 97.5% quantile of Student's t. Degrees of freedom are rounded down, which only widens an interval.
double t_quantile(double freedom);

}  // namespace dynlab::detail

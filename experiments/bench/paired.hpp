#pragma once

#include <string>
#include <vector>

namespace dynlab::detail::bench {

/// Ratios of measurements that were taken side by side.
class Paired {
 public:
  void add(double numerator, double denominator);

  /// The geometric mean.
  double mean() const;
  double lowest() const;
  double highest() const;
  /// The upper end of the interval; infinite after a single pair.
  double upper() const;
  /// Such as "3.10 (2.95 to 3.26)": Student's 95% interval on the logarithms. Over several inputs it holds
  /// their differences as well as the noise.
  std::string text() const;

 private:
  double margin() const;

  std::vector<double> logs_;
};

}  // namespace dynlab::detail::bench

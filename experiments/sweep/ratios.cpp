#include "experiments/sweep/ratios.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

#include "instrumentation/api/timing.hpp"

namespace dynlab::detail {
namespace {

// Of the logarithm of the median. That of two values is their mean; that of more varies up to π/2 as much.
double variance_of_median(std::vector<double> values) {
  const auto count = static_cast<double>(values.size());
  for (double& value : values) value = std::log(value);
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return squares / (count - 1) / count * (values.size() == 2 ? 1 : std::numbers::pi / 2);
}

}  // namespace

double t_quantile(double freedom) {
  constexpr std::array kFirst{12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262};
  const double whole = std::max(1.0, std::floor(freedom + 1e-9));
  if (whole <= kFirst.size()) return kFirst.at(static_cast<std::size_t>(whole) - 1);
  return 1.96 + 2.372 / whole + 3.1 / (whole * whole);
}

Ratio ratio_of(const std::vector<PairedRepeats>& instances) {
  const auto count = static_cast<double>(instances.size());
  double logs = 0;
  for (const auto& [numerator, denominator] : instances) {
    logs += std::log(median(numerator) / median(denominator));
  }
  Ratio ratio{std::exp(logs / count)};

  double variance = 0;
  double spread = 0;  // the denominator of Welch's degrees of freedom
  for (const PairedRepeats& instance : instances) {
    for (const std::vector<double>* repeats : {&instance.numerator, &instance.denominator}) {
      if (repeats->size() < 2) return ratio;
      const double part = variance_of_median(*repeats);
      variance += part;
      spread += part * part / static_cast<double>(repeats->size() - 1);
    }
  }
  const double half = spread > 0 ? t_quantile(variance * variance / spread) * std::sqrt(variance) / count : 0;
  ratio.interval = {ratio.value / std::exp(half), ratio.value * std::exp(half)};
  return ratio;
}

}  // namespace dynlab::detail

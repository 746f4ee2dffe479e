#include "experiments/compare/ratios.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

#include "instrumentation/passes/timing.hpp"

namespace dynlab::detail {
namespace {

// The logarithms of the repeats, less that of their median.
std::vector<double> deviations_of(std::vector<double> values) {
  const double middle = median(values);
  for (double& value : values) value = std::log(value / middle);
  return values;
}

// How far from the median a repeat may be and still tell of the noise. It is many median deviations, since a
// few repeats often lie close together by chance, and three most of all; but a factor of 2 needs only a few.
// Two repeats are always within it.
double reach_of(std::vector<double> deviations) {
  constexpr double kLeast = 0.05;
  for (double& deviation : deviations) deviation = std::abs(deviation);
  const double typical = median(deviations);
  return std::clamp((deviations.size() == 3 ? 30 : 12) * typical, kLeast,
                    std::max(std::numbers::ln2, 4 * typical));
}

// Whatever the noise, the truth lies beyond a ratio of the extremes of five repeats a side only so often.
constexpr double kTailOfExtremes = 1.0 / 252;

std::pair<double, double> within_extremes(std::pair<double, double> interval,
                                          const std::vector<PairedRepeats>& inputs) {
  double lowest = 0;
  double highest = 0;
  for (const auto& [numerator, denominator] : inputs) {
    if (numerator.size() < 5 || denominator.size() < 5) return interval;
    const auto [least, most] = std::minmax_element(numerator.begin(), numerator.end());
    const auto [least_below, most_below] = std::minmax_element(denominator.begin(), denominator.end());
    lowest += std::log(*least / *most_below) / inputs.size();
    highest += std::log(*most / *least_below) / inputs.size();
  }
  return {std::max(interval.first, std::exp(lowest)), std::min(interval.second, std::exp(highest))};
}

// Of the median. That of two values is their mean; that of more varies up to π/2 as much.
double variance_of_median(const std::vector<double>& deviations, std::size_t repeats) {
  const auto count = static_cast<double>(deviations.size());
  const double mean = std::accumulate(deviations.begin(), deviations.end(), 0.0) / count;
  double squares = 0;
  for (const double deviation : deviations) squares += (deviation - mean) * (deviation - mean);
  return squares / (count - 1) / count * (repeats == 2 ? 1 : std::numbers::pi / 2);
}

// That |t| is below √freedom · tan(angle): Abramowitz and Stegun, 26.7.3 and 26.7.4.
double chance_within(double angle, int freedom) {
  const bool odd = freedom % 2 == 1;
  const double cosine = std::cos(angle);
  double sum = 0;
  double term = odd ? cosine : 1;
  for (int power = odd ? 1 : 0; power <= freedom - 2; power += 2) {
    sum += term;
    term *= cosine * cosine * (power + 1) / (power + 2);
  }
  return odd ? (angle + std::sin(angle) * sum) / (std::numbers::pi / 2) : std::sin(angle) * sum;
}

}  // namespace

double t_quantile(double freedom, double tail) {
  const int whole = static_cast<int>(std::clamp(freedom + 1e-9, 1.0, 200.0));
  double below = 0;
  double above = std::numbers::pi / 2;
  for (int step = 0; step < 40; ++step) {
    const double angle = (below + above) / 2;
    (chance_within(angle, whole) < 1 - 2 * tail ? below : above) = angle;
  }
  return std::sqrt(whole) * std::tan(above);
}

std::optional<std::size_t> repeats_to_shrink(std::size_t repeats, double fraction) {
  const auto width = [](double count) { return t_quantile(2 * count - 2) / std::sqrt(count); };
  const double wanted = fraction * width(repeats);
  for (std::size_t more = repeats + 1; more <= 1000; more += 1 + more / 10) {
    if (width(more) < wanted) return more;
  }
  return std::nullopt;
}

Ratio ratio_of(const std::vector<PairedRepeats>& inputs, double tail) {
  const auto count = static_cast<double>(inputs.size());
  double logs = 0;
  for (const auto& [numerator, denominator] : inputs) {
    logs += std::log(median(numerator) / median(denominator));
  }
  Ratio ratio{std::exp(logs / count)};

  double variance = 0;
  double spread = 0;  // the denominator of Welch's degrees of freedom
  for (const auto& [numerator, denominator] : inputs) {
    if (numerator.size() < 2 || denominator.size() < 2) return ratio;
    std::array sides{deviations_of(numerator), deviations_of(denominator)};
    const double reach = std::max(reach_of(sides[0]), reach_of(sides[1]));
    for (std::vector<double>& deviations : sides) {
      const std::size_t repeats = deviations.size();
      std::erase_if(deviations, [&](double deviation) { return std::abs(deviation) > reach; });
      const double part = variance_of_median(deviations, repeats);
      variance += part;
      spread += part * part / static_cast<double>(deviations.size() - 1);
    }
  }
  const double half =
      spread > 0 ? t_quantile(variance * variance / spread, tail) * std::sqrt(variance) / count : 0;
  ratio.interval = {ratio.value / std::exp(half), ratio.value * std::exp(half)};
  if (tail >= kTailOfExtremes) ratio.interval = within_extremes(*ratio.interval, inputs);
  return ratio;
}

}  // namespace dynlab::detail

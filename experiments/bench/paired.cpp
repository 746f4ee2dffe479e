#include "experiments/bench/paired.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "experiments/compare/ratios.hpp"

namespace dynlab::detail::bench {

void Paired::add(double numerator, double denominator) { logs_.push_back(std::log(numerator / denominator)); }

double Paired::mean() const { return std::exp(std::reduce(logs_.begin(), logs_.end()) / logs_.size()); }
double Paired::lowest() const { return std::exp(*std::min_element(logs_.begin(), logs_.end())); }
double Paired::highest() const { return std::exp(*std::max_element(logs_.begin(), logs_.end())); }
double Paired::upper() const { return mean() * margin(); }

double Paired::margin() const {
  if (logs_.size() < 2) return std::numeric_limits<double>::infinity();
  const double middle = std::log(mean());
  double squares = 0;
  for (const double value : logs_) squares += (value - middle) * (value - middle);
  return std::exp(t_quantile(logs_.size() - 1) * std::sqrt(squares / (logs_.size() - 1) / logs_.size()));
}

std::string Paired::text() const {
  if (logs_.size() < 2) return fmt::format("{:.2f} (one pair)", mean());
  return fmt::format("{:.2f} ({:.2f} to {:.2f})", mean(), mean() / margin(), upper());
}

}  // namespace dynlab::detail::bench

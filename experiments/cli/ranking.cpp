#include "experiments/cli/ranking.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace dynlab::detail {
namespace {

// Times closer than this tie, whatever their spreads. A single pass has no spread to go by.
constexpr double kTie = 1.05;
constexpr double kTieOfSinglePasses = 1.25;
// Cold caches or page faults can make a spoiled time this much too long.
constexpr double kMostSpoiled = 2;

double time_of(const Row& row) {
  return *row.middle(row.disturbed() ? "/cpu_ns_per_update" : "/ns_per_update");
}
bool is_spoiled(const Row& row) { return row.disturbed() || row.has_stray_faults(); }

bool ties_with(const Row& row, const Row& fastest) {
  const auto ours = spread_of(row);
  const auto theirs = spread_of(fastest);
  if (!ours || !theirs) return time_of(row) < kTieOfSinglePasses * time_of(fastest);
  return ours->first <= theirs->second || time_of(row) < kTie * time_of(fastest);
}

}  // namespace

std::optional<std::pair<double, double>> spread_of(const Row& row) {
  std::vector<double> times = row.values("/ns_per_update");
  if (row.records.size() == 1 && row.middle("/spread/lowest"))
    times = {*row.middle("/spread/lowest"), *row.middle("/spread/highest")};
  if (times.size() < 2 || row.disturbed()) return std::nullopt;
  const auto [lowest, highest] = std::minmax_element(times.begin(), times.end());
  return std::pair(*lowest, *highest);
}

std::string against_fastest(const Row& row, const std::vector<Row>& rows) {
  std::vector<const Row*> rivals;
  for (const Row& other : rows) {
    if (other.first_failure() == nullptr && other.variant->problem.name == row.variant->problem.name &&
        other.at("/lookahead") == row.at("/lookahead"))
      rivals.push_back(&other);
  }
  const auto least_time = [](const Row* rival) {
    return time_of(*rival) / (is_spoiled(*rival) ? kMostSpoiled : 1);
  };
  const Row& fastest = **std::min_element(rivals.begin(), rivals.end(), [&](const Row* a, const Row* b) {
    return least_time(a) < least_time(b);
  });
  if (rivals.size() == 1 || is_spoiled(row) || is_spoiled(fastest)) return "n/a";
  const bool tie = std::any_of(rivals.begin(), rivals.end(), [&](const Row* other) {
    return other != &fastest && (other == &row || &row == &fastest) && !is_spoiled(*other) &&
           ties_with(*other, fastest);
  });
  return fmt::format("{}{:.2f}x", tie ? "tie " : "", time_of(row) / time_of(fastest));
}

}  // namespace dynlab::detail

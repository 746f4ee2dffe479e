#include "experiments/cli/simulate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <mutex>
#include <numeric>

#include "experiments/core/memory.hpp"
#include "experiments/core/progress.hpp"
#include "experiments/run/workers.hpp"

namespace dynlab::detail {
namespace {

unsigned workers_that_fit(const std::vector<Run*>& runs) {
  double largest = 1;
  for (const Run* run : runs) {
    largest =
        std::max(largest, simulation_bytes(run->timing->memory_bytes, run->input.sequence.updates.size()));
  }
  make_room(largest * default_workers());
  return static_cast<unsigned>(std::clamp<double>(available_memory() / largest, 1, default_workers()));
}

}  // namespace

void simulate_all(const std::vector<Run*>& runs, const Profiler& profiler, const ProfileSettings& settings,
                  const std::function<void(Run&)>& finish) {
  // A run's native time stands for the length of its simulation.
  std::vector<double> costs;
  costs.reserve(runs.size());
  for (const Run* run : runs) costs.push_back(run->timing->ns() + 1);
  const double all_costs = std::reduce(costs.begin(), costs.end());

  Progress progress("simulating");
  std::mutex mutex;
  std::vector<double> fractions(runs.size());
  std::vector<bool> ended(runs.size());
  std::size_t reported = 0;
  const auto advance = [&](std::size_t i, double fraction, bool is_end) {
    const std::lock_guard lock(mutex);
    fractions[i] = fraction;
    ended[i] = is_end;
    for (; is_end && reported < runs.size() && ended[reported]; ++reported) {
      progress.clear();
      finish(*runs[reported]);
    }
    progress.show(std::inner_product(costs.begin(), costs.end(), fractions.begin(), 0.0) / all_costs,
                  fmt::format("{}/{} runs", std::count(ended.begin(), ended.end(), true), runs.size()));
  };
  // Of the last few the longest start first, so that no core is left alone with one at the end.
  const unsigned workers = workers_that_fit(runs);
  std::vector<std::size_t> order(runs.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.end() - std::min<std::size_t>(order.size(), 2 * workers), order.end(),
            [&](std::size_t a, std::size_t b) { return costs[a] > costs[b]; });
  const auto simulate_one = [&](std::size_t place) {
    const std::size_t i = order[place];
    simulate(*runs[i], profiler, settings, [&](double fraction) { advance(i, fraction, false); });
    advance(i, 1, true);
  };
  parallel_indices(runs.size(), simulate_one, workers);
}

}  // namespace dynlab::detail

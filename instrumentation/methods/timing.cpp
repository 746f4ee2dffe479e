#include "instrumentation/api/timing.hpp"

#include <algorithm>

namespace dynlab::detail {

double time_pass(const Replay& replay) {
  double seconds = 0;
  start_afresh();
  replay.off(OffProbe{}, [&](const std::function<void()>& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    seconds = seconds_since(start);
  });
  return std::max(seconds, 1e-9);
}

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

}  // namespace dynlab::detail

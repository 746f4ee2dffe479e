#include "instrumentation/api/timing.hpp"

#include <algorithm>

#include "instrumentation/api/watch.hpp"

namespace dynlab::detail {

PassClocks watch_pass(const Replay& replay) {
  PassClocks clocks;
  start_afresh();
  replay.off(OffProbe{}, [&](const std::function<void()>& work) {
    Watch watch;
    work();
    clocks = watch.stop();
  });
  return clocks;
}

double time_pass(const Replay& replay) { return std::max(watch_pass(replay).seconds, 1e-9); }

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

}  // namespace dynlab::detail

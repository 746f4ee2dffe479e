#include "instrumentation/passes/timing.hpp"

#include <algorithm>

#include <dynlab/detail/hooks.hpp>

#include "instrumentation/system/heap.hpp"
#include "instrumentation/system/watch.hpp"

namespace dynlab::detail {
namespace {

class EntryCounter final : public Listener {
 public:
  void reached(Edge edge, std::uint32_t next) noexcept override {
    if (next >= (edge == Edge::item ? kKinds : kMaxPhases))
      misuse =
          edge == Edge::item ? "the kind of an item must be 0 or 1" : "a scope names a phase of 16 or more";
    if (misuse != nullptr) return;
    if (edge == Edge::item && next != kind) ++entries[phase][next];
    if (edge != Edge::item && next != phase) ++entries[next][kind];
  }

  PerPhase<std::uint64_t> entries{};
  const char* misuse = nullptr;
};

}  // namespace

// The median ignores a trial that was interrupted between the two clocks.
double ns_per_clock_tick() {
  static const double ratio = [] {
    std::vector<double> ratios(5);
    for (double& trial : ratios) {
      const auto start = std::chrono::steady_clock::now();
      const long long first = clock_ticks();
      double seconds = 0;
      while (seconds < 2e-4) seconds = seconds_since(start);
      trial = seconds * 1e9 / static_cast<double>(clock_ticks() - first);
    }
    return median(ratios);
  }();
  return ratio;
}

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

PerPhase<std::uint64_t> count_entries(const Replay& replay) {
  EntryCounter counter;
  int calls = 0;
  PerPhase<std::uint64_t> entries{};
  replay.hooked(HookProbe(counter), [&](const std::function<void()>& work) {
    counter.entries = {};
    counter.kind = 0;
    work();
    entries = counter.entries;
    ++calls;
  });
  if (counter.misuse != nullptr) throw std::out_of_range(counter.misuse);
  if (calls != 1) throw std::logic_error("a pass must call `measure` exactly once");
  return entries;
}

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

}  // namespace dynlab::detail

// What a scope costs under each probe, and what a read of each kind of counter costs.
#include <benchmark/benchmark.h>

#include <string>

#include <dynlab/detail/hooks.hpp>

#include "instrumentation/methods/exact.hpp"
#include "instrumentation/sources/events.hpp"

namespace dynlab::detail {
namespace {

// Calls `step` so many times in one batch.
template <class Step>
void repeat(benchmark::State& state, int times, Step step) {
  while (state.KeepRunningBatch(times)) {
    for (int i = 0; i < times; ++i) step();
  }
  state.SetItemsProcessed(state.iterations());
}

// The loop's own cost is in all of them, and is all of the off probe's.
template <class Probe>
void time_scope(benchmark::State& state, Probe probe, int times) {
  repeat(state, times, [probe] {
    const auto scope = probe.scope(1);
    benchmark::ClobberMemory();
  });
}

// Reads the counters, if it has any, as `exact` does at each edge of a scope.
class Reader final : public Listener {
 public:
  explicit Reader(Counters* counters) : counters_(counters) {}
  void reached(Edge, std::uint32_t) noexcept override {
    if (counters_ != nullptr) counters_->read(values_);
  }

 private:
  Counters* counters_;
  std::array<long long, kMaxGroupSize> values_{};
};

void time_hook(benchmark::State& state, bool with_clock) {
  const auto clock = open_clock();
  Reader reader(with_clock ? clock.get() : nullptr);
  time_scope(state, HookProbe(reader), with_clock ? 500'000 : 10'000'000);
}

void time_read(benchmark::State& state, Counters& counters, int times) {
  std::array<long long, kMaxGroupSize> values{};
  repeat(state, times, [&] { counters.read(values); });
}

void time_event_read(benchmark::State& state, std::shared_ptr<const Source> (*open)(), const char* metric) {
  try {
    const EventPlan plan = plan_events(open(), {metric});
    if (plan.groups.empty()) throw Unavailable(plan.events[0].missing);
    time_read(state, *plan.source->open(plan.names(plan.groups[0])), 50'000);
  } catch (const Unavailable& error) {
    state.SkipWithError(error.what());
  }
}

[[maybe_unused]] const bool probes_registered = [] {
  using benchmark::RegisterBenchmark;
  RegisterBenchmark("probe/scope/off", time_scope<OffProbe>, OffProbe{}, 100'000'000);
  RegisterBenchmark("probe/scope/mark", time_scope<MarkProbe>, MarkProbe{}, 100'000'000);
  RegisterBenchmark("probe/scope/hook", time_hook, false);
  RegisterBenchmark("probe/scope/hook_with_clock", time_hook, true);
  RegisterBenchmark("probe/read/clock",
                    [](benchmark::State& state) { time_read(state, *open_clock(), 1'000'000); });
  for (const char* metric : {"cycles", "page_faults"}) {
    RegisterBenchmark((std::string("probe/read/papi/") + metric).c_str(), time_event_read, papi_source,
                      metric);
    RegisterBenchmark((std::string("probe/read/perf/") + metric).c_str(), time_event_read, perf_source,
                      metric);
  }
  return true;
}();

}  // namespace
}  // namespace dynlab::detail

#include "experiments/run/run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>

#include "experiments/core/memory.hpp"
#include "experiments/run/kept_pages.hpp"
#include "experiments/run/metering.hpp"
#include "experiments/run/passes.hpp"
#include "instrumentation/api/simulation.hpp"
#include "instrumentation/api/system.hpp"
#include "instrumentation/api/timing.hpp"

namespace dynlab::detail {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::size_t kCurvePoints = 256;
constexpr std::size_t kFewestUpdatesPerPoint = 256;  // keeps the clock's cost below 0.2 ns per update
constexpr std::size_t kSnapshots = 8;
constexpr std::size_t kUpdatesPerLimitCheck = 2048;
// A short run is timed again with the same coins, and the median pass counts.
constexpr double kShortRunSeconds = 0.1;
constexpr std::size_t kMostPasses = 9;
constexpr double kKernelShare = 0.02;

Config config_for(const Sequence& sequence, const Variant& variant, const RunSettings& settings) {
  // An adaptive sequence hurts its target only under the coins that it was made against.
  const bool is_target = sequence.target && sequence.target->algorithm == variant.info.name;
  return {sequence.vertices, sequence.degree_bound,
          is_target ? sequence.target->seed : derive_seed(settings.seed, "algorithm", settings.repeat)};
}

RunSettings fitted(RunSettings settings, const Variant& variant) {
  if (!variant.prefetches) settings.lookahead = 0;
  return settings;
}

}  // namespace

Run::Run(const Input& input, const Variant& variant, const RunSettings& settings)
    : input(input),
      variant(variant),
      settings(fitted(settings, variant)),
      config(config_for(input.sequence, variant, settings)) {}

template <class Stage>
void Run::attempt(Stage stage) {
  try {
    stage();
  } catch (const std::bad_alloc&) {
    status = Status::memory_limit;
    if (reason.empty()) reason = "ran out of memory";
  } catch (const std::exception& error) {
    status = Status::failed;
    reason = error.what();
  }
}

Timing Run::timed_pass(std::int64_t memory_limit, bool keep_snapshots) {
  const std::span<const Update> updates = input.sequence.updates;
  const std::size_t warmup = input.sequence.warmup_updates;
  const std::size_t timed = input.sequence.timed_updates();
  const std::size_t points = std::clamp<std::size_t>(timed / kFewestUpdatesPerPoint, 1, kCurvePoints);
  Timing result;
  result.curve.reserve(points);
  MemoryMeter meter{.limit = memory_limit};
  std::unique_ptr<Instance> instance;

  start_afresh();
  const auto start = Clock::now();
  {
    const Metering metering(meter);
    instance = variant.make(config);
  }
  result.init_seconds = seconds_since(start);

  std::size_t applied = 0;
  const auto out_of_time = [&] { return settings.time_limit && seconds_since(start) > *settings.time_limit; };
  const auto advance_to = [&](std::size_t end) {
    const Metering metering(meter);
    const auto from = Clock::now();
    do {
      const std::size_t count = std::min(end - applied, settings.time_limit ? kUpdatesPerLimitCheck : end);
      instance->apply(updates.subspan(applied), count, settings.lookahead);
      applied += count;
    } while (applied < end && !out_of_time());
    return std::chrono::duration<double, std::nano>(Clock::now() - from).count();
  };

  if (warmup != 0) {
    advance_to(warmup);
    result.warmup_work = instance->work();
  }
  const double kernel_before = kernel_seconds();
  for (std::size_t point = 1; point <= points && !out_of_time(); ++point) {
    const double ns = advance_to(warmup + timed * point / points);
    result.curve.push_back({applied - warmup, result.ns() + ns});
    // Only a copy is taken here. Verifying now would empty the caches in the middle of the run.
    if (keep_snapshots && point < points && point % std::max<std::size_t>(points / kSnapshots, 1) == 0) {
      snapshots_.push_back({applied, instance->solution(config.vertices)});
    }
  }
  if (keep_snapshots) snapshots_.push_back({applied, instance->solution(config.vertices)});
  result.kernel_ns = 1e9 * (kernel_seconds() - kernel_before);
  result.memory_bytes = meter.peak;
  result.work = instance->work();
  return result;
}

void Run::time() {
  // A tenth is left for malloc's own overhead and the rest of the process.
  const std::uint64_t limit =
      std::min(settings.memory_limit.value_or(~std::uint64_t{0}), available_memory() / 10 * 9);
  const auto limit_text = format_bytes(static_cast<double>(limit));
  if (const double needed = variant.fixed_bytes(config); needed > static_cast<double>(limit)) {
    reason = fmt::format("its arrays for n = {} and Δ = {} need {}, and it may use {}{}", config.vertices,
                         config.max_degree, format_bytes(needed), limit_text,
                         variant.layout == "paper" ? "; try --layout tuned" : "");
    throw std::bad_alloc();
  }
  reason = "it needs more than the " + limit_text + " that it may use";
  const auto start = Clock::now();
  std::vector<Timing> passes{timed_pass(static_cast<std::int64_t>(limit), true)};
  if (const std::size_t applied = snapshots_.back().applied; applied < input.sequence.updates.size()) {
    status = Status::time_limit;
    reason = fmt::format("stopped at the limit of {} s, after {} of {} updates", *settings.time_limit,
                         applied, input.sequence.updates.size());
    timing = passes[0];
    return;
  }
  // With kept pages, a pass that had to fault memory in only prepares for the next.
  bool discard_first = pages_are_kept() && passes[0].kernel_ns > kKernelShare * passes[0].ns();
  for (std::size_t tries = 1; tries < kMostPasses; ++tries) {
    if (seconds_since(start) >= kShortRunSeconds && !(discard_first && tries == 1)) break;
    Timing pass = timed_pass(static_cast<std::int64_t>(limit), false);
    if (!pass.curve.empty() && pass.curve.back().updates == input.sequence.timed_updates()) {
      if (std::exchange(discard_first, false)) passes.clear();
      passes.push_back(std::move(pass));
    }
  }
  reason.clear();
  std::sort(passes.begin(), passes.end(), [](const Timing& a, const Timing& b) { return a.ns() < b.ns(); });
  timing = passes[(passes.size() - 1) / 2];
  timing->passes = static_cast<int>(passes.size());
}

Pass Run::pass() const {
  return {variant, config, input.sequence.updates, input.sequence.warmup_updates, settings.lookahead};
}

void Run::measure(const Profiler* profiler, const ProfileSettings* simulation) {
  attempt([&] {
    const Pin pin;
    time();
    if (status != Status::ok) return;
    if (settings.latency) latency = measure_latency(pass());
    if (profiler == nullptr) return;
    Replay replay = replay_of(pass(), &snapshots_.back().values);
    // The pass that counts entries also checks the scopes, which a user's algorithm may have got wrong.
    replay.simulator_counts_entries = simulation != nullptr && profiler->simulates() &&
                                      variant.simulated != nullptr &&
                                      choose_simulator(simulation->simulator).name == kOnePass;
    profile = profiler->measure(replay, timing->ns() / 1e9);
    if (!profile->counters_lost.empty()) throw std::runtime_error(profile->counters_lost);
    entries_left_to_simulator_ = replay.simulator_counts_entries;
  });
}

void Run::count_entries_after_all() {
  if (entries_left_to_simulator_)
    attempt([&] { profile->entries = count_entries(replay_of(pass(), nullptr)); });
}

void Run::verify() {
  if (!timing) return;
  attempt([&] {
    for (const auto& [applied, values] : snapshots_) {
      if (const Fault fault = check_solution(input.verifier(), variant.info, config, applied, values)) {
        verified = false;
        throw std::runtime_error(fmt::format("wrong solution after {} updates: {}", applied, *fault));
      }
    }
    verified = true;
    solution = std::move(snapshots_.back().values);
  });
  snapshots_.clear();
  if (status != Status::ok) count_entries_after_all();
}

void Run::simulate(const Profiler& profiler, const ProfileSettings& profile_settings,
                   const std::function<void(double)>& progress) {
  if (status != Status::ok || !profile || !profiler.simulates()) return;
  cache_model = cache_model_for(profile_settings.cache_model, size_of(input.sequence));
  prefetcher = profile_settings.prefetcher == "on";
  profile->simulator = choose_simulator(profile_settings.simulator).name;
  // What takes callgrind further passes comes free with the other.
  const auto wanted = [&](const char* extra) {
    return profile->simulator == kOnePass ||
           std::count(profile_settings.simulate.begin(), profile_settings.simulate.end(), extra) != 0;
  };
  SimulationOptions options{.model = *cache_model,
                            .lanes = wanted("split"),
                            .middle_level = wanted("l2"),
                            .line_use = wanted("line-use"),
                            .time_limit = settings.time_limit,
                            .arguments = {kSimulateArgument},
                            .simulator = profile_settings.simulator,
                            .prefetcher = prefetcher,
                            .progress = progress,
                            .items = input.sequence.updates.size()};
  try {
    const Descriptor job = write_simulation_job(pass());
    options.input_descriptor = job.get();
    profiler.simulate(*profile, options);
  } catch (const std::exception& error) {
    if (profile->simulation_missing.empty()) {
      leave_unsimulated(*profile, options,
                        fmt::format("the simulation could not be prepared: {}", error.what()));
    }
  }
  if (!profile->simulation_missing.empty()) count_entries_after_all();
}

Profiler make_profiler(const ProfileSettings& settings) {
  Profiler profiler(settings.options);
  if (profiler.simulates()) choose_simulator(settings.simulator);
  return profiler;
}

Fault check_solution(const Verifier& verifier, const AlgorithmInfo& info, const Config& config,
                     std::size_t applied, std::span<const std::uint32_t> values) {
  if (info.problem == Problem::coloring) return verifier.check_coloring(applied, values, config.max_degree);
  if (info.problem == Problem::graph) return verifier.check_adjacency(applied, values);
  return info.greedy_by_rank ? verifier.check_greedy_matching(applied, values, config.seed)
                             : verifier.check_matching(applied, values);
}

double estimated_bytes(const Variant& variant, const InputSize& size) {
  constexpr double kBytesPerVertex = 800;   // with the snapshots
  constexpr double kFirstPages = 24 << 20;  // each tuned arena and array rounds up to a huge page
  const Config config{static_cast<Vertex>(size.vertices), static_cast<Vertex>(size.max_degree)};
  // Containers outlive their edges for a while, so some room goes with the number of updates.
  const double edges = std::min(size.updates, 2 * size.peak_edges);
  return kFirstPages + variant.fixed_bytes(config) + kBytesPerVertex * size.vertices +
         variant.info.bytes_per_edge * edges;
}

double simulation_bytes(double run_bytes, double updates) {
  constexpr double kValgrind = 128 << 20;
  return kValgrind + 1.25 * run_bytes +
         2 * sizeof(Update) * updates;  // the job's file, and the subject's copy
}

}  // namespace dynlab::detail

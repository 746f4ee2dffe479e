#include "experiments/run/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "experiments/core/memory.hpp"
#include "experiments/run/kept_pages.hpp"
#include "experiments/run/passes.hpp"
#include "instrumentation/api/simulation.hpp"
#include "instrumentation/api/system.hpp"
#include "instrumentation/api/timing.hpp"
#include "instrumentation/api/watch.hpp"

namespace dynlab::detail {
namespace {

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

Run::Run(const Input& input, const Variant& variant, const RunSettings& settings, bool profiled)
    : input(input),
      variant(variant),
      settings(fitted(settings, variant)),
      config(config_for(input.sequence, variant, settings)),
      profiled(profiled),
      allowance(settings.time_limit),
      passes_(settings.precision) {}

template <class Stage>
void Run::attempt(Stage stage) {
  try {
    stage();
  } catch (const std::bad_alloc&) {
    status = Status::memory_limit;
    if (reason.empty()) reason = "ran out of memory";
    pages_.hold(memory_limit_);
  } catch (const std::exception& error) {
    status = Status::failed;
    reason = error.what();
  }
}

Pass Run::pass() const {
  return {variant,
          config,
          input.sequence.updates,
          input.sequence.warmup_updates,
          settings.lookahead,
          allowance.is_limited() ? &allowance : nullptr};
}

Timing Run::first_pass_within_memory() {
  // A tenth is left for malloc's own overhead and the rest of the process.
  memory_limit_ = std::min(settings.memory_limit.value_or(~std::uint64_t{0}), available_memory() / 10 * 9);
  const auto limit_text = format_bytes(static_cast<double>(memory_limit_));
  if (const double needed = variant.fixed_bytes(config); needed > static_cast<double>(memory_limit_)) {
    reason = fmt::format("its arrays for n = {} and Δ = {} need {}, and it may use {}{}", config.vertices,
                         config.max_degree, format_bytes(needed), limit_text,
                         variant.layout == "paper" ? "; try --layout tuned" : "");
    throw std::bad_alloc();
  }
  reason = "it needs more than the " + limit_text + " that it may use";
  snapshots_.clear();
  Timing first = timed_pass(pass(), memory_limit_, &snapshots_);
  reason.clear();
  return first;
}

Timing Run::first_pass() {
  try {
    return first_pass_within_memory();
  } catch (const std::bad_alloc&) {
    // Kept pages look like used ones, and one layout cannot take the other's.
    if (memory_limit_ == settings.memory_limit || !make_room(std::numeric_limits<double>::infinity())) throw;
    return first_pass_within_memory();
  }
}

bool Run::fits_another_pass() const {
  const double reserved = profiled || settings.latency ? settings.time_limit.value_or(0) / 2 : 0;
  return allowance.left() - reserved > last_pass_seconds_;
}

Timing Run::next_pass() {
  const double before = allowance.spent();
  const Allowance::Spending spending(allowance);
  const auto releases = std::exchange(releases_at_last_pass_, page_releases());
  Timing found = releases ? timed_pass(pass(), memory_limit_, nullptr) : first_pass();
  last_pass_seconds_ = allowance.spent() - before;
  pages_.hold(found.memory_bytes);
  faulted_ = pages_are_kept() && releases != page_releases() && found.kernel_ns > kKernelShare * found.ns();
  return found;
}

void Run::time_once(Pin& pin) {
  attempt([&] {
    const auto is_whole = [&](const Timing& found) {
      return found.updates() == input.sequence.timed_updates();
    };
    Timing found = next_pass();
    if (!is_whole(found)) {
      wants_timing_ = false;
      if (timing) return;
      status = Status::time_limit;
      reason = fmt::format("stopped at the limit of {} s, after {} of {} updates", *settings.time_limit,
                           snapshots_.back().applied, input.sequence.updates.size());
      timing = found;
      return;
    }
    allowance.learn(last_pass_seconds_);
    while (faulted_) {
      const bool fits = allowance.left() > last_pass_seconds_ - found.kernel_ns / 1e9;
      Timing again = fits ? next_pass() : Timing{};
      if (!is_whole(again)) {
        wants_timing_ = false;
        if (timing) return;
        cut_short = has_page_faults = true;
        break;
      }
      found = std::move(again);
    }
    const double pace = settings.precision ? full_pace(found.pace_ns) : found.pace_ns;
    if (!passes_.add(std::move(found), pace)) pin.move_on();
    timing = passes_.result();
    wants_timing_ = wants_timing_ && passes_.wants_more(allowance.spent()) && fits_another_pass();
    if (!wants_timing_ && timing->pace_ns > kSamePace * pace && settings.precision)
      settle_for_pace(timing->pace_ns);
  });
}

void Run::measure_further(const Profiler* profiler, const ProfileSettings* simulation) {
  if (status != Status::ok || (profiler == nullptr && !settings.latency)) return;
  attempt([&] {
    pages_.hold(timing->memory_bytes);
    const Allowance::Spending spending(allowance);
    const auto within_limit = [&](const auto& passes) {
      try {
        passes();
      } catch (const OutOfTime&) {
        cut_short = true;
      }
    };
    if (releases_at_last_pass_ != page_releases())
      within_limit([&] { time_pass(replay_of(pass(), nullptr)); });
    if (settings.latency) within_limit([&] { latency = measure_latency(pass()); });
    if (profiler == nullptr) return;
    Replay replay = replay_of(pass(), verified ? &solution : &snapshots_.back().values);
    // The pass that counts entries also checks the scopes, which a user's algorithm may have got wrong. Under
    // a limit it comes first, since no time might be left for it after a simulation that failed.
    replay.simulator_counts_entries = simulation != nullptr && profiler->simulates() &&
                                      variant.simulated != nullptr && !allowance.is_limited() &&
                                      choose_simulator(simulation->simulator).name == kOnePass;
    within_limit([&] { profile = profiler->measure(replay, timing->ns() / 1e9); });
    if (!profile) return;
    if (!profile->counters_lost.empty()) throw std::runtime_error(profile->counters_lost);
    entries_left_to_simulator_ = replay.simulator_counts_entries;
    for (const Metric& metric : profile->metrics) cut_short = cut_short || metric.missing == kPassTimeLimit;
  });
}

void Run::measure(const Profiler* profiler, const ProfileSettings* simulation) {
  Pin pin;
  while (wants_timing()) time_once(pin);
  measure_further(profiler, simulation);
  end_turn();
}

void Run::count_entries_after_all() {
  if (entries_left_to_simulator_)
    attempt([&] { profile->entries = count_entries(replay_of(pass(), nullptr)); });
}

void Run::verify() {
  if (!timing || snapshots_.empty()) return;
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
  make_room(simulation_bytes(timing->memory_bytes, input.sequence.updates.size()));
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

std::string fallback_note(const Profiler& profiler, const ProfileSettings& settings) {
  if (!profiler.simulates() || settings.simulator != "auto") return "";
  const auto [name, why] = choose_simulator(settings.simulator);
  if (name != kCallgrind) return "";
  return "simulator: callgrind, since " + why +
         ". callgrind is slower, and gives no misses by structure, TLB, branches or miss curve";
}

std::string hang_reason(const RunSettings& settings) {
  return fmt::format("an update, or the constructor, had not returned long after the limit of {} s",
                     settings.time_limit.value_or(0));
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

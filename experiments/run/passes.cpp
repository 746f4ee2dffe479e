#include "experiments/run/passes.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdio>

#include <dynlab/layout/tuned/arena.hpp>

#include "experiments/core/error.hpp"
#include "experiments/core/text.hpp"
#include "instrumentation/api/events.hpp"
#include "instrumentation/api/simulation.hpp"
#include "instrumentation/api/timing.hpp"

namespace dynlab::detail {
namespace {

struct JobHeader {
  std::array<char, 256> variant{};
  Config config;
  std::uint64_t updates = 0;
  std::uint64_t warmup = 0;
  std::uint64_t lookahead = 0;
};

std::string full_name(const Variant& variant) { return variant.layout + " " + variant.name(); }

template <class T>
std::string_view bytes_of(std::span<const T> items) {
  return {reinterpret_cast<const char*>(items.data()), items.size_bytes()};
}

// A member function that is not virtual is a plain function's address and an offset of 0.
template <class Member>
const void* entry_of(Member function) {
  return std::bit_cast<std::array<const void*, 2>>(function)[0];
}

void watch_tuned_allocators() {
  watch_allocating(reinterpret_cast<const void*>(tuned::allocate_pages), 0);
  watch_releasing(reinterpret_cast<const void*>(tuned::free_pages), 0);
  watch_allocating(entry_of(&tuned::Arena::allocate), 1, tuned::kBlockBytes.data());
  watch_releasing(entry_of(&tuned::Arena::release), 1);
}

[[gnu::noinline]] void measure_within_limit(Instance& instance, const Pass& pass, const Measure& measure) {
  Feeder feeder(instance, pass.updates, pass.lookahead, pass.allowance);
  feeder.warm_up(pass.warmup);
  measure([&] {
    feeder.reach(pass.updates.size());
    instance.settle();
  });
}

}  // namespace

double parse_precision(const std::string& text, std::string_view what) {
  const double precision = parse_percentage(text, what);
  if (precision <= 0) throw UsageError(std::string(what) + " must be above 0%");
  return precision;
}

void check(const ProfileSettings& settings) {
  const auto require = [](const char* what, const std::string& value, const std::vector<std::string>& valid) {
    if (std::count(valid.begin(), valid.end(), value) == 0)
      throw UsageError(unknown_name(what, value, valid));
  };
  require("counter source", settings.options.counters, {"auto", "papi", "perf", "simulated", "none"});
  require("method", settings.options.method, {"sample", "exact"});
  require("simulator", settings.simulator, {"auto", kOnePass, kCallgrind});
  require("prefetcher setting", settings.prefetcher, {"on", "off"});
  for (const std::string& extra : settings.simulate)
    require("simulation", extra, {"split", "l2", "line-use"});
  std::vector<std::string> metrics;
  for (const MetricInfo& metric : metric_catalog()) metrics.push_back(metric.name);
  for (const std::string& event : settings.options.events) {
    // PAPI's own names have capitals or colons.
    if (event == lowercase(event) && event.find(':') == std::string::npos && !is_raw_event(event))
      require("metric", event, metrics);
    if (std::count(settings.options.events.begin(), settings.options.events.end(), event) > 1) {
      throw UsageError("the event " + event + " is named twice");
    }
  }
  try {
    cache_model_for(settings.cache_model, {});
  } catch (const Unavailable& error) {
    throw UsageError(error.what());
  }
}

Replay replay_of(const Pass& pass, const std::vector<std::uint32_t>* expected) {
  const auto run = [pass, expected](auto probe, const Measure& measure) {
    if (pass.allowance != nullptr) pass.allowance->begin_pass();
    if (names_are_wanted()) watch_tuned_allocators();
    const auto instance = pass.variant.make(pass.config, probe);
    Structures::name("update stream", pass.updates);
    const auto timed = pass.updates.subspan(pass.warmup);
    // The simulator has no allowance, and counts none of the feeder's instructions.
    if (pass.allowance == nullptr) {
      if (pass.warmup != 0)
        warm_up([&] { Feeder(*instance, pass.updates, pass.lookahead, nullptr).warm_up(pass.warmup); });
      measure([&] {
        instance->apply(timed, timed.size(), pass.lookahead);
        instance->settle();
      });
    } else {
      measure_within_limit(*instance, pass, measure);
    }
    if (expected != nullptr && instance->solution(pass.config.vertices) != *expected) {
      throw std::runtime_error("a second pass with the same seed ended in another solution");
    }
  };
  Replay replay(run);
  replay.closing_phase = static_cast<std::uint32_t>(Phase::deferred);
  if (pass.variant.simulated != nullptr) replay.simulated = run;
  return replay;
}

// The paper's central instance (n = 2^16, m = 2^24) has the whole 20 MiB. An input gets a last level in
// proportion to its adjacency lists, rounded to a power of two of sets, but always well above the first.
CacheModel cache_model_for(const std::string& text, const InputSize& size) {
  if (text != "scaled") return CacheModel::parse(text);
  const auto footprint = [](double vertices, double edges) { return 32 * vertices + 8 * edges; };
  const double ratio = footprint(size.vertices, size.peak_edges) / footprint(0x1p16, 0x1p24);
  CacheModel model = CacheModel::parse("paper");
  model.name = text;
  model.llc.bytes >>= static_cast<int>(std::clamp(std::round(-std::log2(ratio)), 0.0, 7.0));
  model.l2.bytes = std::min(model.l2.bytes, std::bit_floor(model.llc.bytes / 2));
  return model;
}

Descriptor write_simulation_job(const Pass& pass) {
  JobHeader header{{}, pass.config, pass.updates.size(), pass.warmup, pass.lookahead};
  full_name(pass.variant).copy(header.variant.data(), header.variant.size() - 1);
  Descriptor file = anonymous_file();
  file.write(bytes_of<JobHeader>({&header, 1}));
  file.write(bytes_of(pass.updates));
  return file;
}

void serve_simulation_job(const Registry& registry) {
  JobHeader header;
  if (std::fread(&header, sizeof header, 1, stdin) == 1) {
    std::vector<Update> updates(header.updates);
    const bool whole = std::fread(updates.data(), sizeof(Update), updates.size(), stdin) == updates.size();
    for (const Variant& variant : registry.variants()) {
      if (!whole || full_name(variant) != header.variant.data()) continue;
      serve_simulation(
          replay_of({variant, header.config, updates, header.warmup, header.lookahead}, nullptr));
    }
  }
  throw UsageError(std::string(kSimulateArgument) + " is for dynlab's own use");
}

}  // namespace dynlab::detail

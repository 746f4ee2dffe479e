#include "experiments/compare/side.hpp"

#include <fmt/format.h>

#include <cmath>

#include "experiments/core/error.hpp"
#include "experiments/run/noise_record.hpp"
#include "experiments/run/store.hpp"
#include "instrumentation/api/events.hpp"
#include "instrumentation/api/simulation.hpp"

namespace dynlab::detail {
namespace {

// The kernel's generic cache events, and a bare raw code, are another event on each CPU.
std::string event_of(const Json& about, const Json& provenance) {
  const std::string event = about.value("event", "");
  const bool generic = is_raw_event(event) || (event.starts_with("perf::") && event.ends_with("-MISSES"));
  return generic ? event + " on " + provenance.value("cpu", "") : event;
}

struct Reading {
  Series series;
  Origin origin;
  double value;
};

// A record that names no simulator is older than the choice.
Json how_simulated(const Json& record) {
  const Json& profile = record.at("profile");
  return {{"simulator", profile.value("simulator", kCallgrind)},
          {"prefetcher", profile.value("prefetcher", true)},
          {"cold", !profile.contains("simulator") && record.at("input").value("warmup_updates", 0.0) > 0}};
}

std::vector<Reading> readings_of(const Json& record) {
  const std::string input = record.at("input").at("hash");
  std::vector<Reading> readings{{{"time", "timer"}, {input}, record.at("ns_per_update")}};
  if (readings[0].value <= 0) throw std::runtime_error("its ns_per_update is not above 0");
  if (const auto settling = settling_ns_of(record)) {
    if (!std::isfinite(*settling) || *settling < 0)
      throw std::runtime_error("its settle_seconds per update is not a time");
    readings.push_back({{kSettledTime, "timer"}, {input}, readings[0].value + *settling});
  }
  const Json profile = record.value("profile", Json());
  if (!profile.contains("total")) return readings;
  for (const auto& [name, total] : profile.at("total").items()) {
    if (!total.is_number() || name.ends_with("_per_line")) continue;
    if (total < 0) throw std::runtime_error("its " + name + " is negative");
    const Json& about = profile.at("metrics").at(name);
    Reading reading{{name, about.at("source")},
                    {input, about.value("model", event_of(about, record.at("provenance")))},
                    total};
    if (reading.series.simulated()) {
      reading.origin.detail += " " + dump(record.value("seed", Json()));  // exact only for the same coins
      reading.origin.simulator = simulator_flags(how_simulated(record), name);
    }
    readings.push_back(std::move(reading));
  }
  return readings;
}

// All that can throw comes before the first figure is taken.
void add_to(Side& side, const Json& record) {
  const Subject subject{record.at("algorithm"), record.at("layout"), record.value("lookahead", 0U)};
  const std::string input = record.at("input").at("hash");
  side.input_names.emplace(input, record.at("input").value("name", input));
  if (record.contains("sweep")) side.sweep_keys.insert(record.at("sweep").value("key", ""));
  if (record.at("status") != "ok" || record.value("verified", Json()) == false) {
    side.unfinished.emplace(subject, input);
    return;
  }
  const Json& provenance = record.at("provenance");
  const std::string build = provenance.value("binary", "") + provenance.value("vector", "");
  const std::string machine =
      fmt::format("{}, {} pages, {} at once", provenance.value("cpu", ""), provenance.value("pages", "fresh"),
                  provenance.value("concurrency", provenance.value("jobs", 1)));
  const std::uint64_t number = record.value("repeat", 0U);
  const double pace = record.value("pace_ns", 0.0);
  const Json disturbed = record.value("disturbed", Json());
  if (!disturbed.is_null() && !disturbed.is_boolean())
    throw std::runtime_error("its disturbed is neither true nor false");
  for (const auto& [series, origin, value] : readings_of(record)) {
    Repeats& repeats = side.figures[subject][series][origin];
    const bool trusted = series.simulated() || !is_disturbed(record);
    (trusted ? repeats.values : repeats.disturbed).push_back(value);
    if (trusted && series.source == "timer" && pace > 0) repeats.paces.push_back(pace);
    repeats.numbers.insert(number);
    repeats.builds.insert(build);
    if (!series.simulated()) repeats.machines.insert(machine);
  }
  side.finished.emplace(subject, input);
  side.machines.insert(machine);
  if (const Json profile = record.value("profile", Json());
      profile.contains("cache_model") && !profile.contains("simulation_missing"))
    side.simulations[{subject, input}].push_back(how_simulated(record));
}

}  // namespace

std::string simulator_flags(const Json& how, const std::string& metric) {
  const bool lower_cache = metric.starts_with("l2_") || metric.starts_with("llc_");
  if (lower_cache && how["cold"] == true) return kColdAfterWarmUp;
  return "--simulator " + how["simulator"].get<std::string>() +
         (lower_cache && how["prefetcher"] == false ? " --prefetcher off" : "");
}

Side read_side(const std::string& path) {
  Side side;
  for (const StoredRecord& stored : read_records(path)) {
    try {
      if (!stored.problem.empty()) throw std::runtime_error(stored.problem);
      stored.copy ? void(++side.copies) : add_to(side, stored.record);
    } catch (const std::exception& error) {
      side.damage.insert(fmt::format("a record in {} is left out: {}", stored.path.string(), error.what()));
    }
  }
  if (side.finished.empty() && side.unfinished.empty()) {
    throw UsageError(path + " holds no records" +
                     (side.damage.empty() ? "" : " (" + *side.damage.begin() + ")"));
  }
  return side;
}

}  // namespace dynlab::detail

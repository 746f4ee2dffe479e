#include "experiments/cli/pairing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "experiments/cli/commands.hpp"
#include "experiments/core/error.hpp"
#include "experiments/core/text.hpp"
#include "experiments/run/store.hpp"
#include "instrumentation/api/events.hpp"
#include "instrumentation/api/simulation.hpp"

namespace dynlab::detail {
namespace {

struct Repeats {
  std::vector<double> values;
  // Repeats from several builds or machines must not be pooled. A simulated count has no machine.
  std::set<std::string> builds;
  std::set<std::string> machines;

  bool mixed() const { return builds.size() > 1 || machines.size() > 1; }
  bool has_zero() const { return *std::min_element(values.begin(), values.end()) <= 0; }
};

struct Origin {
  std::string input;                                // its hash
  std::string detail;                               // a counter's event, or a simulation's model and seed
  std::string simulator;                            // as the flags that choose it
  auto operator<=>(const Origin&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
};

bool is_alike_in_both_simulators(const std::string& metric) {
  return metric == "instructions" || metric == "l1d_misses";
}

// What stands for the flags where callgrind emptied its caches after a warm-up, as it did before records
// named it.
constexpr const char* kColdAfterWarmUp = "cold";

// `how` has a record's simulator, its prefetcher, and whether it was cold in that way.
std::string simulator_flags(const Json& how, const std::string& metric) {
  const bool lower_cache = metric.starts_with("l2_") || metric.starts_with("llc_");
  if (lower_cache && how["cold"] == true) return kColdAfterWarmUp;
  return "--simulator " + how["simulator"].get<std::string>() +
         (lower_cache && how["prefetcher"] == false ? " --prefetcher off" : "");
}

// The kernel's generic cache events, and a bare raw code, are another event on each CPU.
std::string event_of(const Json& about, const Json& provenance) {
  const std::string event = about.value("event", "");
  const bool generic = is_raw_event(event) || (event.starts_with("perf::") && event.ends_with("-MISSES"));
  return generic ? event + " on " + provenance.value("cpu", "") : event;
}

struct Side {
  std::map<Subject, std::map<Series, std::map<Origin, Repeats>>> figures;
  std::set<std::pair<Subject, std::string>> finished, unfinished;
  std::set<std::string> machines;
  std::map<std::pair<Subject, std::string>, std::vector<Json>> simulations;  // how each run was simulated

  void add(const Json& record) {
    const Subject subject{record.at("algorithm"), record.at("layout"), record.value("lookahead", 0U)};
    const std::string input = record.at("input").at("hash");
    (record.at("status") == "ok" ? finished : unfinished).emplace(subject, input);
    if (record.at("status") != "ok") return;

    const Json& provenance = record.at("provenance");
    const std::string build = provenance.value("binary", "") + provenance.value("vector", "");
    const std::string machine = fmt::format("{}, {} pages, {} at once", provenance.value("cpu", ""),
                                            provenance.value("pages", "fresh"),
                                            provenance.value("concurrency", provenance.value("jobs", 1)));
    machines.insert(machine);
    const auto put = [&](const Series& series, std::string origin, double value,
                         const std::string& simulator = "") {
      const bool simulated = series.source == "simulated";
      // A simulated count is exact only for the same coins.
      if (simulated) origin += " " + dump(record.value("seed", Json()));
      Repeats& repeats = figures[subject][series][{input, origin, simulator}];
      repeats.values.push_back(value);
      repeats.builds.insert(build);
      if (!simulated) repeats.machines.insert(machine);
    };
    put({"time", "timer"}, "", record.at("ns_per_update"));
    const Json profile = record.value("profile", Json());
    if (!profile.contains("total")) return;
    // A record that names no simulator is older than the choice.
    const Json how{
        {"simulator", profile.value("simulator", kCallgrind)},
        {"prefetcher", profile.value("prefetcher", true)},
        {"cold", !profile.contains("simulator") && record.at("input").value("warmup_updates", 0.0) > 0}};
    for (const auto& [name, total] : profile.at("total").items()) {
      if (!total.is_number() || name.ends_with("_per_line")) continue;
      const Json& about = profile.at("metrics").at(name);
      put({name, about.at("source")}, about.value("model", event_of(about, provenance)), total,
          about.at("source") == "simulated" ? simulator_flags(how, name) : "");
    }
    if (profile.contains("cache_model") && !profile.contains("simulation_missing")) {
      simulations[{subject, input}].push_back(how);
    }
  }
};

Side read_side(const std::string& path) {
  Side side;
  std::set<std::string> notes;  // a file of something else would otherwise get one per line
  for (const StoredRecord& stored : read_records(path)) {
    try {
      if (!stored.problem.empty()) throw std::runtime_error(stored.problem);
      side.add(stored.record);
    } catch (const std::exception& error) {
      notes.insert(fmt::format("a record in {} is left out: {}", stored.path.string(), error.what()));
    }
  }
  if (side.finished.empty() && side.unfinished.empty()) {
    throw UsageError(path + " holds no records" + (notes.empty() ? "" : " (" + *notes.begin() + ")"));
  }
  for (const std::string& note : notes) print_note(note);
  return side;
}

// B's origin for one of A's: the same, or else the other simulator's where that counts the same thing.
Origin counterpart(const Origin& origin, const std::string& metric, const std::map<Origin, Repeats>& theirs) {
  if (theirs.contains(origin) || !is_alike_in_both_simulators(metric)) return origin;
  const auto found = theirs.lower_bound({origin.input, origin.detail});
  const bool same_run =
      found != theirs.end() && found->first.input == origin.input && found->first.detail == origin.detail;
  return same_run ? found->first : origin;
}

void compare_series(const Subject& subject, const Series& series, bool asked_for, const Side& before,
                    Side& after, Findings& findings) {
  std::vector<PairedRepeats> pairs;
  bool same_conditions = true;
  bool across_simulators = false;
  const auto& ours = before.figures.at(subject).at(series);
  const auto& theirs = after.figures[subject][series];
  for (const auto& [origin, old] : ours) {
    const std::pair run(subject, origin.input);
    const Origin other = counterpart(origin, series.metric, theirs);
    if (other != origin && ours.contains(other)) continue;  // A has a closer match
    const Repeats now = theirs.contains(other) ? theirs.at(other) : Repeats{};
    const std::vector<Json>& simulations = after.simulations[run];
    const bool simulated_otherwise =
        !origin.simulator.empty() && !is_alike_in_both_simulators(series.metric) && !simulations.empty() &&
        std::none_of(simulations.begin(), simulations.end(), [&, &flags = origin.simulator](const Json& how) {
          return simulator_flags(how, series.metric) == flags;
        });
    const auto leave_out = [&](const std::string& why, bool incomplete) {
      findings.notes.insert(why);
      findings.incomplete = findings.incomplete || incomplete;
    };
    if (before.unfinished.contains(run)) {
      // The repeats that met no limit are the fast ones.
      leave_out("inputs on which only some of A's repeats finished are left out", false);
    } else if (after.unfinished.contains(run)) {
      leave_out(fmt::format("{} ({}) finished an input in A that it did not in B", subject.algorithm,
                            subject.layout),
                true);
    } else if (!after.finished.contains(run)) {
      leave_out("B lacks some of A's runs; those are left out", false);
    } else if (simulated_otherwise && origin.simulator == kColdAfterWarmUp) {
      leave_out(series.metric +
                    " is left out where A's caches were simulated as empty after a warm-up; make A again",
                asked_for);
    } else if (simulated_otherwise) {
      leave_out(
          fmt::format("{} is left out, since it pairs only within one simulator; for A's, make B with {}",
                      series.metric, origin.simulator),
          asked_for);
    } else if (now.values.empty()) {
      leave_out(fmt::format("B's runs lack some of A's {} ({}); those are left out", series.metric,
                            series.source == "simulated" ? "same source, model and seed"
                            : series.source == "timer"   ? "same source"
                                                         : "by " + series.source + ", as " + origin.detail),
                true);
    } else if (old.mixed() || now.mixed()) {
      leave_out("runs whose repeats mix CPUs, concurrencies or builds on one side are left out", true);
    } else if (old.has_zero() || now.has_zero()) {
      leave_out("runs with no " + series.metric + " at all give no ratio, and are left out", false);
    } else {
      pairs.push_back({now.values, old.values});
      same_conditions = same_conditions && old.machines == now.machines;
      across_simulators = across_simulators || other != origin;
    }
  }
  if (pairs.empty()) return;
  findings.comparisons.push_back(
      {subject, series, pairs.size(), ratio_of(pairs), same_conditions, across_simulators});
  if (across_simulators) {
    findings.notes.insert(
        fmt::format("instructions and l1d_misses are paired across simulators, so a change within {:.0f}% "
                    "proves nothing; "
                    "confirm a larger one with the same --simulator on both sides",
                    100 * kSimulatorsDiffer));
  }
}

}  // namespace

Findings pair_records(const std::string& before_path, const std::string& after_path,
                      const std::vector<std::string>& metrics) {
  const Side before = read_side(before_path);
  Side after = read_side(after_path);
  Findings findings;
  std::set<std::string> known;
  for (const auto& [subject, all_series] : before.figures) {
    for (const auto& entry : all_series) {
      const Series& series = entry.first;
      known.insert(series.metric);
      if (metrics.empty() || std::count(metrics.begin(), metrics.end(), series.metric) != 0) {
        compare_series(subject, series, !metrics.empty(), before, after, findings);
      }
    }
  }
  for (const std::string& metric : metrics) {
    if (!known.contains(metric))
      throw UsageError(unknown_name("metric of A", metric, {known.begin(), known.end()}));
  }
  if (before.machines != after.machines || before.machines.size() > 1) {
    findings.notes.insert(fmt::format("times come from different conditions. A: {}. B: {}",
                                      fmt::join(before.machines, "; "), fmt::join(after.machines, "; ")));
  }
  return findings;
}

}  // namespace dynlab::detail

#include "experiments/compare/pairing.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "experiments/core/error.hpp"
#include "experiments/core/text.hpp"
#include "experiments/sweep/manifest.hpp"
#include "instrumentation/passes/timing.hpp"

namespace dynlab::detail {
namespace {

bool is_alike_in_both_simulators(const std::string& metric) {
  return metric == "instructions" || metric == "l1d_misses";
}

// B's origin for one of A's: the same, or else the other simulator's where that counts the same thing.
Origin counterpart(const Origin& origin, const std::string& metric, const std::map<Origin, Repeats>& theirs) {
  if (theirs.contains(origin) || !is_alike_in_both_simulators(metric)) return origin;
  const auto found = theirs.lower_bound({origin.input, origin.detail});
  const bool same_run =
      found != theirs.end() && found->first.input == origin.input && found->first.detail == origin.detail;
  return same_run ? found->first : origin;
}

// Any one way in which the side has measured this figure of a run.
const Origin* some_origin(const Side& side, const Case& run, const Series& series) {
  const auto& all_series = side.figures.at(run.first);
  if (!all_series.contains(series)) return nullptr;
  const auto found = all_series.at(series).lower_bound({run.second});
  return found != all_series.at(series).end() && found->first.input == run.second ? &found->first : nullptr;
}

std::string in_words(const Origin& origin) {
  return origin.detail + (origin.simulator.empty() ? "" : ", with " + origin.simulator);
}

// What is left after its disturbed repeats gives no interval.
bool is_spoiled(const Repeats& repeats) { return !repeats.disturbed.empty() && repeats.values.size() < 2; }

InputPair pair_of(const std::string& name, const Repeats& old, const Repeats& now) {
  const auto values = [](const Repeats& repeats) {
    return repeats.values.empty() ? repeats.disturbed : repeats.values;
  };
  InputPair pair{
      name, {values(now), values(old)}, old.machines == now.machines, is_spoiled(old) || is_spoiled(now)};
  if (!old.loop_times.empty() && !now.loop_times.empty())
    pair.pace_ratio = median(now.loop_times) / median(old.loop_times);
  return pair;
}

class Pairing {
 public:
  Pairing(const Selection& before, const Selection& after, const std::vector<std::string>& metrics)
      : metrics_(metrics), before_(read_side(before)), after_(read_side(after)) {
    note_state_of(before_, "A", before.path, Fails::strict);
    note_state_of(after_, "B", after.path, Fails::any);
  }

  Findings findings() {
    std::set<std::string> known;
    for (const auto& [subject, all_series] : before_.figures) {
      for (const auto& entry : all_series) {
        known.insert(entry.first.metric);
        if (is_wanted(entry.first)) compare_series(subject, entry.first);
      }
    }
    for (const std::string& metric : metrics_) {
      if (!known.contains(metric))
        throw UsageError(unknown_name("metric of A", metric, {known.begin(), known.end()}));
    }
    note_what_a_lacks();
    if (before_.machines != after_.machines || before_.machines.size() > 1) {
      note(Fails::none, fmt::format("times come from different conditions. A: {}. B: {}",
                                    fmt::join(before_.machines, "; "), fmt::join(after_.machines, "; ")));
    }
    for (const auto& [text, runs] : notes_) findings_.notes.push_back(text + listed(runs));
    return findings_;
  }

 private:
  static std::string listed(const std::set<std::string>& runs) {
    constexpr std::size_t kMostNamed = 20;
    if (runs.empty()) return "";
    const auto end = std::next(runs.begin(), static_cast<std::ptrdiff_t>(std::min(runs.size(), kMostNamed)));
    return fmt::format(
        ": {}{}", fmt::join(runs.begin(), end, "; "),
        runs.size() > kMostNamed ? fmt::format("; and {} more", runs.size() - kMostNamed) : "");
  }

  void note(Fails fails, const std::string& text, const std::string& run = "") {
    findings_.fails = std::max(findings_.fails, fails);
    std::set<std::string>& runs = notes_[text];
    if (!run.empty()) runs.insert(run);
  }

  bool is_wanted(const Series& series) const { return metrics_.empty() || has(metrics_, series.metric); }

  // Two seeds of one workload have one name.
  std::string input_name(const std::string& hash) const {
    const auto& names = (before_.input_names.contains(hash) ? before_ : after_).input_names;
    const std::string& name = names.at(hash);
    const auto alike =
        std::count_if(names.begin(), names.end(), [&](const auto& other) { return other.second == name; });
    return alike == 1 ? name : fmt::format("{} (hash {})", name, hash);
  }

  std::string describe(const Case& run) const {
    return run.first.describe() + " on " + input_name(run.second);
  }

  void note_state_of(const Side& side, const char* name, const std::string& path, Fails fails) {
    for (const std::string& damage : side.damage) note(fails, damage);
    if (side.copies != 0)
      note(Fails::none,
           fmt::format("{} holds {} copies of its records, which count once", name, side.copies));
    for (const auto& [key, description, manifest] : read_manifests(path)) {
      if (side.sweep_keys.contains(key)) continue;
      note(fails,
           fmt::format(
               "the sweep in {} is not finished; run it again, or remove {} if it is given up. It lacks",
               name, manifest.string()),
           description);
    }
  }

  void note_what_a_lacks() {
    for (const Case& run : before_.unfinished) {
      // The repeats that met no limit are the fast ones.
      note(Fails::strict, "inputs on which some of A's repeats did not finish are left out", describe(run));
    }
    for (const Case& run : after_.unfinished) {
      if (!before_.finished.contains(run))
        note(Fails::strict, "runs did not finish in B, and have no figure in A", describe(run));
    }
    for (const auto& [subject, all_series] : after_.figures) {
      for (const auto& [series, by_origin] : all_series) {
        for (const auto& entry : by_origin) {
          const Case run(subject, entry.first.input);
          if (!is_wanted(series) || before_.unfinished.contains(run)) continue;
          if (!before_.finished.contains(run)) {
            note(Fails::strict, "A lacks some of B's runs; those are left out", describe(run));
          } else if (some_origin(before_, run, series) == nullptr) {
            note(Fails::strict, "A's runs lack some of B's figures; those are left out",
                 series.metric + " of " + describe(run));
          }
        }
      }
    }
  }

  // Says why not, unless the two can be set against each other.
  bool can_pair(const Case& run, const Series& series, const Origin& origin, const Repeats& old,
                const Repeats& now) {
    const Fails if_asked_for = metrics_.empty() ? Fails::strict : Fails::any;
    if (before_.unfinished.contains(run)) return false;
    if (after_.unfinished.contains(run)) {
      note(Fails::any, "runs finished in A that did not in B", describe(run));
    } else if (!after_.finished.contains(run)) {
      note(Fails::strict, "B lacks some of A's runs; those are left out", describe(run));
    } else if (now.numbers.empty()) {
      const Origin* const theirs = some_origin(after_, run, series);
      note(theirs != nullptr ? if_asked_for : Fails::any,
           fmt::format(
               "{0} is left out where B's runs lack A's {0} ({1}){2}", series.metric, in_words(origin),
               theirs != nullptr
                   ? fmt::format(" and have another ({}); make A again, or B as A was", in_words(*theirs))
                   : ""),
           describe(run));
    } else if (old.mixed() || now.mixed()) {
      note(Fails::any,
           "runs whose repeats mix CPUs, concurrencies, builds, pages or allocators on one side are left out",
           describe(run));
    } else if (old.memories != now.memories) {
      note(if_asked_for,
           fmt::format("runs are left out where A has {} and B has {}; --huge-pages sets the pages",
                       *old.memories.begin(), *now.memories.begin()),
           describe(run));
    } else {
      return true;
    }
    return false;
  }

  void note_repeats(const Case& run, const Repeats& old, const Repeats& now) {
    std::vector<std::uint64_t> absent;
    std::set_difference(old.numbers.begin(), old.numbers.end(), now.numbers.begin(), now.numbers.end(),
                        std::back_inserter(absent));
    if (!absent.empty() &&
        now.values.size() + now.disturbed.size() < old.values.size() + old.disturbed.size())
      note(Fails::strict, "B lacks some of A's repeats",
           fmt::format("{}, repeat {}", describe(run), fmt::join(absent, ", ")));
    if (is_spoiled(old) || is_spoiled(now)) {
      note(Fails::strict,
           "these were disturbed and are not judged; make them again on a quiet machine (sweep --retry)",
           describe(run));
    } else if (!old.disturbed.empty() || !now.disturbed.empty()) {
      note(Fails::none, "disturbed repeats are left out", describe(run));
    }
  }

  void compare_series(const Subject& subject, const Series& series) {
    std::vector<InputPair> pairs;
    bool across_simulators = false;
    const auto& ours = before_.figures.at(subject).at(series);
    const auto& theirs = after_.figures[subject][series];
    for (const auto& [origin, old] : ours) {
      const Case run(subject, origin.input);
      const Origin other = counterpart(origin, series.metric, theirs);
      if (other != origin && ours.contains(other)) continue;  // A has a closer match
      const Repeats now = theirs.contains(other) ? theirs.at(other) : Repeats{};
      if (!can_pair(run, series, origin, old, now)) continue;
      note_repeats(run, old, now);
      const InputPair pair = pair_of(input_name(origin.input), old, now);
      if (pair.change() == InputPair::Change::unknown) {
        note(Fails::strict,
             "counts of " + series.metric +
                 " that are mostly 0 in A and overlap B's give no ratio, and are left out",
             describe(run));
        continue;
      }
      pairs.push_back(pair);
      across_simulators = across_simulators || other != origin;
    }
    if (pairs.empty()) return;
    findings_.comparisons.emplace_back(subject, series, std::move(pairs), across_simulators);
    if (across_simulators) {
      note(Fails::none,
           fmt::format("instructions and l1d_misses are paired across simulators, so a change within {:.0f}% "
                       "proves nothing; confirm a larger one with the same --simulator on both sides",
                       100 * kSimulatorsDiffer));
    }
  }

  const std::vector<std::string>& metrics_;
  const Side before_;
  Side after_;
  std::map<std::string, std::set<std::string>> notes_;  // with the runs that each names
  Findings findings_;
};

}  // namespace

Findings pair_records(const Selection& before, const Selection& after,
                      const std::vector<std::string>& metrics) {
  return Pairing(before, after, metrics).findings();
}

}  // namespace dynlab::detail

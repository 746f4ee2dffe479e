#include "experiments/compare/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "instrumentation/passes/timing.hpp"
#include "instrumentation/system/watch.hpp"

namespace dynlab::detail {
namespace {

std::vector<InputPair> undisturbed_if_any(std::vector<InputPair> pairs) {
  const auto disturbed = [](const InputPair& pair) { return pair.disturbed; };
  if (!std::all_of(pairs.begin(), pairs.end(), disturbed)) std::erase_if(pairs, disturbed);
  return pairs;
}

// A repeat with a count of 0 has no logarithm, and counts as a half.
PairedRepeats without_zeros(PairedRepeats repeats) {
  for (std::vector<double>* values : {&repeats.numerator, &repeats.denominator}) {
    std::replace(values->begin(), values->end(), 0.0, 0.5);
  }
  return repeats;
}

// The end of the interval has to come back to the bound.
std::string more_repeats(const Effect& effect, double end, double bound) {
  const double fraction = std::log(bound / effect.ratio.value) / std::log(end / effect.ratio.value);
  const auto repeats = repeats_to_shrink(effect.repeats, fraction);
  return repeats ? fmt::format("about {} repeats a side, or fewer with --precision 2%", *repeats)
                 : "simulated counts or another limit, since the estimate is all but at this one";
}

}  // namespace

InputPair::Change InputPair::change() const {
  const auto& [now, old] = repeats;
  if (median(now) == 0) return median(old) == 0 ? Change::stays_zero : Change::to_zero;
  if (median(old) > 0) return Change::by_a_ratio;
  const double most_old = *std::max_element(old.begin(), old.end());
  return most_old == 0 || *std::min_element(now.begin(), now.end()) > most_old ? Change::from_zero
                                                                               : Change::unknown;
}

// A count that falls to 0 would take the mean with it and hide the other inputs, so it stays out.
Effect::Effect(const std::vector<InputPair>& pairs, double tail)
    : repeats(pairs[0].repeats.numerator.size()) {
  using Change = InputPair::Change;
  std::vector<PairedRepeats> positive;
  std::set<Change> changes;
  std::vector<double> log_slowdowns;
  for (const InputPair& pair : pairs) {
    changes.insert(pair.change());
    if (pair.change() == Change::by_a_ratio) positive.push_back(without_zeros(pair.repeats));
    if (pair.pace_ratio) log_slowdowns.push_back(std::log(*pair.pace_ratio));
    same_conditions = same_conditions && pair.same_conditions;
    disturbed = disturbed || pair.disturbed;
    repeats = std::min({repeats, pair.repeats.numerator.size(), pair.repeats.denominator.size()});
  }
  has_zero = changes.contains(Change::from_zero) || positive.empty();
  ratio = !has_zero                             ? ratio_of(positive, tail)
          : changes.contains(Change::from_zero) ? Ratio{std::numeric_limits<double>::infinity()}
                                                : Ratio{changes.contains(Change::to_zero) ? 0.0 : 1.0};
  if (log_slowdowns.size() == pairs.size())
    pace_ratio =
        std::exp(std::accumulate(log_slowdowns.begin(), log_slowdowns.end(), 0.0) / log_slowdowns.size());
}

Comparison::Comparison(Subject subject, Series series, std::vector<InputPair> inputs, bool across_simulators)
    : subject(std::move(subject)),
      series(std::move(series)),
      pairs(undisturbed_if_any(std::move(inputs))),
      across_simulators(across_simulators),
      mean(pairs) {}

const InputPair& Comparison::worst() const {
  return *std::max_element(pairs.begin(), pairs.end(), [](const InputPair& a, const InputPair& b) {
    return Effect({a}).ratio.value < Effect({b}).ratio.value;
  });
}

Verdict Comparison::judge(const Effect& effect, double limit) const {
  limit = (across_simulators ? std::max(limit, 1 + kSimulatorsDiffer) : limit) + 1e-12;
  if (effect.disturbed) return {.doubt = "disturbed", .remedy = "runs on a quiet machine (sweep --retry)"};
  if (!effect.same_conditions)
    return {.doubt = "other conditions",
            .remedy = "both sides on one CPU, with the same jobs and --keep-pages"};
  const bool above = effect.ratio.value > limit;
  if (series.simulated() || effect.has_zero) return {true, above, above};
  if (!effect.ratio.interval)
    return {.doubt = "one repeat", .remedy = "--repeats 5 on both sides, or --metrics without this one"};

  // A verdict must hold whether or not a change in the CPU's own speed is taken off.
  const auto [low, high] = *effect.ratio.interval;
  const double slowdown = effect.pace_ratio.value_or(1);
  const char* const full_speed = "--precision 2% on both sides, which waits for the CPU's full speed";
  if (low > limit * (slowdown > kSameSpeed ? slowdown : 1)) return {true, true, true};
  if (low > limit) return {true, true, false, "B's CPU ran slower", full_speed};
  if (above) return {true, true, false, "too noisy", more_repeats(effect, low, limit)};
  if (high > 2 * limit) return {true, false, false, "too noisy", more_repeats(effect, high, 2 * limit)};
  if (slowdown < 1 / kSameSpeed && effect.ratio.value / slowdown > limit)
    return {true, false, false, "A's CPU ran slower", full_speed};
  return {true};
}

Verdict Comparison::judge(const InputPair& pair, double limit) const {
  const Verdict alone = judge(Effect({pair}), limit);
  return alone.regression ? judge(Effect({pair}, kTail / pairs.size()), limit) : alone;
}

}  // namespace dynlab::detail

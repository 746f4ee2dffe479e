#include "experiments/run/timed_passes.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>

#include "instrumentation/system/watch.hpp"

namespace dynlab::detail {
namespace {

constexpr double kShortRunSeconds = 0.1;
constexpr std::size_t kPassesOfShortRun = 9;
// The branch predictor is still learning a tiny input after nine, so that their median would depend on what
// ran before.
constexpr double kTinyRunSeconds = 0.01;
constexpr std::size_t kPassesOfTinyRun = 49;
// The budget for a precision ends once both are reached, or at the most passes.
constexpr double kPrecisionSeconds = 10;
constexpr std::size_t kPrecisionPasses = 15;
constexpr std::size_t kMostTimedPasses = 5000;

std::optional<double> precision_of(const std::vector<const Timing*>& passes) {
  std::vector<double> times(passes.size());
  std::transform(passes.begin(), passes.end(), times.begin(), [](const Timing* pass) { return pass->ns(); });
  return precision_of_median(times);
}

std::mutex speed_mutex;
std::optional<double> best_loop_ns;

// A busy neighbor pauses now and then, which shows what the core can do alone.
double look_for_full_speed() {
  constexpr double kSeconds = 0.25;
  double best = time_speed_loop();
  for (const auto start = std::chrono::steady_clock::now(); seconds_since(start) < kSeconds;)
    best = std::min(best, std::max({time_speed_loop(), time_speed_loop(), time_speed_loop()}));
  return best;
}

}  // namespace

// The number of values below the true median is binomial.
std::optional<double> precision_of_median(const std::vector<double>& sorted) {
  const std::size_t count = sorted.size();
  std::size_t rank = 0;
  double log_term = -static_cast<double>(count) * std::log(2.0);
  for (double tail = std::exp(log_term); tail <= 0.025; tail += std::exp(log_term)) {
    ++rank;
    log_term += std::log(static_cast<double>(count - rank + 1) / static_cast<double>(rank));
  }
  if (rank == 0) return std::nullopt;
  const double middle = sorted[(count - 1) / 2];
  return std::max(middle - sorted[rank - 1], sorted[count - rank] - middle) / middle;
}

TimedPasses::Grade TimedPasses::grade_of(const Timing& pass) const {
  if (pass.clocks.disturbed()) return Grade::disturbed;
  return precision_ && pass.pace_ns > kSameSpeed * fastest_loop_ns_ ? Grade::slowed : Grade::good;
}

bool TimedPasses::add(Timing pass, double fastest_loop_ns) {
  fastest_loop_ns_ = fastest_loop_ns;
  return grade_of(passes_.emplace_back(std::move(pass))) == Grade::good;
}

// On a crowded CPU a short pass can slip between two time slices. It is then the first, or finds the caches
// emptied by the other work, and is 20 to 40% too slow.
bool TimedPasses::is_lucky(std::size_t i) const {
  const auto clean = [&](std::size_t j) { return j < passes_.size() && !passes_[j].clocks.disturbed(); };
  return passes_.size() > 1 && clean(i) && passes_[i].clocks.seconds < kShortRunSeconds &&
         !clean(i == 0 ? 1 : i - 1);
}

std::vector<const Timing*> TimedPasses::best() const {
  std::vector<const Timing*> chosen;
  Grade best_grade = Grade::disturbed;
  for (std::size_t i = 0; i < passes_.size(); ++i) {
    if (is_lucky(i)) continue;
    const Grade grade = grade_of(passes_[i]);
    if (grade > best_grade) chosen.clear();
    best_grade = std::max(best_grade, grade);
    if (grade == best_grade) chosen.push_back(&passes_[i]);
  }
  std::sort(chosen.begin(), chosen.end(), [](const Timing* a, const Timing* b) { return a->ns() < b->ns(); });
  return chosen;
}

bool TimedPasses::wants_more(double seconds) const {
  if (passes_.empty()) return true;
  if (passes_.size() >= kMostTimedPasses) return false;
  const auto passes = best();
  const Grade grade = grade_of(*passes[0]);
  const bool may_redo = worth_redoing(passes_.size(), seconds);
  if (grade == Grade::disturbed &&
      (may_redo || (is_lucky(passes_.size() - 1) && passes_.size() < kPassesOfShortRun)))
    return true;
  // Only the time of the passes that count brings a short run nearer to its end.
  const double counted_seconds = seconds * passes.size() / passes_.size();
  if (passes.size() < kPassesOfShortRun && counted_seconds < kShortRunSeconds && may_redo) return true;
  if (passes.size() < kPassesOfTinyRun && counted_seconds < kTinyRunSeconds && may_redo) return true;
  if (!precision_ || (seconds >= kPrecisionSeconds && passes_.size() >= kPrecisionPasses)) return false;
  const auto known = precision_of(passes);
  return grade != Grade::good || !known || *known > *precision_;
}

Timing TimedPasses::result() const {
  const auto passes = best();
  Timing middle = *passes[(passes.size() - 1) / 2];
  middle.passes = static_cast<int>(passes.size());
  middle.passes_tried = static_cast<int>(passes_.size());
  middle.lowest_ns = passes.front()->ns();
  middle.highest_ns = passes.back()->ns();
  if (!middle.clocks.disturbed()) middle.precision = precision_of(passes);
  middle.precise = precision_ && middle.precision && *middle.precision <= *precision_;
  return middle;
}

double fastest_loop_ns(double seen) {
  const std::lock_guard lock(speed_mutex);
  best_loop_ns = std::min(seen, best_loop_ns ? *best_loop_ns : look_for_full_speed());
  return *best_loop_ns;
}

void settle_for_speed(double loop_ns) {
  const std::lock_guard lock(speed_mutex);
  best_loop_ns = loop_ns;
}

}  // namespace dynlab::detail

#include "experiments/run/timer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "experiments/core/memory.hpp"
#include "instrumentation/system/watch.hpp"

namespace dynlab::detail {

Timing Timer::first_pass_within_memory() {
  // A tenth is left for malloc's own overhead and the rest of the process.
  memory_limit_ =
      std::min(run_.settings.memory_limit.value_or(~std::uint64_t{0}), available_memory() / 10 * 9);
  const auto limit_text = format_bytes(static_cast<double>(memory_limit_));
  if (const double needed = run_.variant.fixed_bytes(run_.config);
      needed > static_cast<double>(memory_limit_)) {
    run_.reason = fmt::format("its arrays for n = {} and Δ = {} need {}, and it may use {}{}",
                              run_.config.vertices, run_.config.max_degree, format_bytes(needed), limit_text,
                              run_.variant.layout == "paper" ? "; try --layout tuned" : "");
    throw std::bad_alloc();
  }
  run_.reason = "it needs more than the " + limit_text + " that it may use";
  run_.snapshots.clear();
  Timing first = timed_pass(run_.pass(), memory_limit_, &run_.snapshots);
  run_.reason.clear();
  return first;
}

Timing Timer::first_pass() {
  try {
    return first_pass_within_memory();
  } catch (const std::bad_alloc&) {
    // Kept pages look like used ones, and one layout cannot take the other's.
    if (memory_limit_ == run_.settings.memory_limit || !make_room(std::numeric_limits<double>::infinity()))
      throw;
    return first_pass_within_memory();
  }
}

bool Timer::fits_another_pass() const {
  const double reserved =
      run_.profiled || run_.settings.latency ? run_.settings.time_limit.value_or(0) / 2 : 0;
  return run_.budget.left() - reserved > last_pass_seconds_;
}

Timing Timer::next_pass() {
  constexpr double kKernelShare = 0.02;
  const double before = run_.budget.spent();
  const TimeBudget::Spending spending(run_.budget);
  const auto releases = std::exchange(run_.page_releases, page_releases());
  Timing found = releases ? timed_pass(run_.pass(), memory_limit_, nullptr) : first_pass();
  last_pass_seconds_ = run_.budget.spent() - before;
  run_.pages.hold(found.memory_bytes);
  faulted_ = pages_are_kept() && releases != page_releases() && found.kernel_ns > kKernelShare * found.ns();
  return found;
}

void Timer::time_once(Pin& pin) {
  run_.attempt([&] {
    const auto is_whole = [&](const Timing& found) {
      return found.updates() == run_.input.sequence.timed_updates();
    };
    Timing found = next_pass();
    if (!is_whole(found)) {
      wants_more_ = false;
      if (run_.timing) return;
      run_.status = Status::time_limit;
      run_.reason =
          fmt::format("stopped at the limit of {} s, after {} of {} updates", *run_.settings.time_limit,
                      run_.snapshots.back().applied, run_.input.sequence.updates.size());
      run_.timing = found;
      return;
    }
    run_.budget.learn(last_pass_seconds_);
    while (faulted_) {
      const bool fits = run_.budget.left() > last_pass_seconds_ - found.kernel_ns / 1e9;
      Timing again = fits ? next_pass() : Timing{};
      if (!is_whole(again)) {
        wants_more_ = false;
        if (run_.timing) return;
        run_.cut_short = run_.has_page_faults = true;
        break;
      }
      found = std::move(again);
    }
    const double loop_ns = run_.settings.precision ? fastest_loop_ns(found.pace_ns) : found.pace_ns;
    if (!passes_.add(std::move(found), loop_ns)) pin.move_on();
    run_.timing = passes_.result();
    wants_more_ = wants_more_ && passes_.wants_more(run_.budget.spent()) && fits_another_pass();
    if (!wants_more_ && run_.timing->pace_ns > kSameSpeed * loop_ns && run_.settings.precision)
      settle_for_speed(run_.timing->pace_ns);
  });
  if (run_.status == Status::memory_limit) run_.pages.hold(memory_limit_);
}

}  // namespace dynlab::detail

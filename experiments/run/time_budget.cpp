#include "experiments/run/time_budget.hpp"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <limits>

#include "instrumentation/passes/timing.hpp"
#include "instrumentation/system/cpus.hpp"
#include "instrumentation/system/watch.hpp"

namespace dynlab::detail {
namespace {

void set_timer(timer_t timer, double seconds) {
  const itimerspec once{{}, {static_cast<time_t>(std::ceil(std::min(seconds, 1e9))), 0}};
  timer_settime(timer, 0, &once, nullptr);
}

}  // namespace

TimeBudget::Spending::Spending(TimeBudget& budget) : budget_(budget) {
  budget.since_ = std::chrono::steady_clock::now();
  if (!budget.limit_ || !budget.on_hang) return;
  sigevent event{};
  event.sigev_notify = SIGEV_THREAD_ID;
  event.sigev_signo = hang_signal();
  event.sigev_value.sival_ptr = this;
  event._sigev_un._tid = kernel_thread_id();
  timer_t timer{};
  if (timer_create(CLOCK_MONOTONIC, &event, &timer) != 0) return;
  watchdog_ = timer;
  set_timer(timer, std::max(0.0, budget.left()) + 1);
}

int TimeBudget::Spending::hang_signal() {
  static const int signal = [] {
    const int number = SIGRTMIN + 5;  // sampling has the one before
    struct sigaction action {};
    action.sa_sigaction = [](int, siginfo_t* info, void*) {
      if (info->si_code == SI_TIMER) static_cast<Spending*>(info->si_value.sival_ptr)->on_timer();
    };
    action.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_RESTART;
    sigaction(number, &action, nullptr);
    return number;
  }();
  return signal;
}

// The grace starts only now, since the process may have been stopped meanwhile. A pass that has ended still
// copies its solution and frees its memory, which takes longer the further it came.
void TimeBudget::Spending::on_timer() {
  if (std::exchange(overdue_, true)) budget_.on_hang();
  set_timer(*watchdog_, 1 + *budget_.limit_ / 2);
}

TimeBudget::Spending::~Spending() {
  if (watchdog_) timer_delete(*watchdog_);
  budget_.spent_ = budget_.spent();
  budget_.since_.reset();
}

double TimeBudget::spent() const { return spent_ + (since_ ? seconds_since(*since_) : 0); }

double TimeBudget::left() const {
  return limit_ ? *limit_ - spent() : std::numeric_limits<double>::infinity();
}

void TimeBudget::begin_pass() const {
  if (left() < shortest_pass_.value_or(0)) throw OutOfTime();
}

void TimeBudget::learn(double pass_seconds) {
  shortest_pass_ = std::min(pass_seconds, shortest_pass_.value_or(pass_seconds));
}

bool Feeder::advance_to(std::size_t end) {
  constexpr std::size_t kLongestBatch = 2048;
  constexpr double kSlowBatchSeconds = 0.01;
  if (budget_ == nullptr || !budget_->is_limited()) {
    algorithm_.apply(updates_.subspan(applied_), end - applied_, lookahead_);
    applied_ = end;
    return true;
  }
  for (double left = budget_->left(); applied_ < end;) {
    if (left <= 0) return false;
    const std::size_t count = std::min(end - applied_, batch_);
    algorithm_.apply(updates_.subspan(applied_), count, lookahead_);
    applied_ += count;
    if (applied_ == end && batch_ == kLongestBatch) break;
    // Batches stay short where updates are slow, or the algorithm would pass for one that hangs.
    const double before = std::exchange(left, budget_->left());
    batch_ = before - left > kSlowBatchSeconds ? (count + 1) / 2 : std::min(4 * batch_, kLongestBatch);
  }
  return true;
}

void Feeder::reach(std::size_t end) {
  if (!advance_to(end)) throw OutOfTime();
}

void Feeder::warm_up(std::size_t end) {
  reach(end);
  if (end != 0) algorithm_.settle();
}

}  // namespace dynlab::detail

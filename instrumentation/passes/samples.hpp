// Where an interrupt, from a timer or a counter's overflow, notes the current phase.
#pragma once

#include <atomic>
#include <ctime>
#include <random>

#include <dynlab/profile.hpp>

namespace dynlab::detail {

using Histogram = PerPhase<std::atomic<std::uint64_t>>;
[[gnu::tls_model("initial-exec")]] inline constinit thread_local std::atomic<Histogram*> active_histogram{
    nullptr};

/// Charges one sample to the current phase, if this thread is measuring. Safe in a signal handler.
void take_sample();
/// How many this thread takes meanwhile.
std::uint64_t samples_during(const std::function<void()>& work);
/// A signal whose handler is `take_sample`.
int sampling_signal();

/// Samples this thread. It follows the wall clock, because CPU-time clocks tick with the scheduler.
/// It fires at a random moment in each period: a steady beat falls into step with code that has one too.
class ThreadTimer {
 public:
  explicit ThreadTimer(std::int64_t period_ns);
  ~ThreadTimer();
  ThreadTimer(const ThreadTimer&) = delete;
  ThreadTimer& operator=(const ThreadTimer&) = delete;

  /// Safe in a signal handler. Periods in which the thread did not run are left out.
  void arm();

 private:
  timer_t timer_{};
  std::int64_t period_ns_;
  std::int64_t period_start_ns_ = 0;
  std::mt19937_64 random_{std::random_device{}()};
};

}  // namespace dynlab::detail

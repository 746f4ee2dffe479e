// Times a run, within its limits, one pass at a time, so that the passes of several runs can be interleaved.
#pragma once

#include "experiments/run/run.hpp"
#include "instrumentation/system/cpus.hpp"

namespace dynlab::detail {

class Timer {
 public:
  explicit Timer(Run& run) : run_(run), passes_(run.settings.precision) {}

  Run& run() const { return run_; }
  bool wants_more() const { return run_.status == Status::ok && wants_more_; }
  void time_once(Pin& pin);

 private:
  Timing first_pass();
  Timing first_pass_within_memory();
  Timing next_pass();
  bool fits_another_pass() const;

  Run& run_;
  TimedPasses passes_;
  bool wants_more_ = true;
  bool faulted_ = false;  // the last pass spent its time on pages that the next will find there
  std::uint64_t memory_limit_ = 0;
  double last_pass_seconds_ = 0;
};

}  // namespace dynlab::detail

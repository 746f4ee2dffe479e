// How often a run is timed, and which of its passes count. docs/noise.md has the rules.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include <dynlab/detail/any_algorithm.hpp>
#include <dynlab/detail/pass_clocks.hpp>

namespace dynlab::detail {

/// What a pass with the off probe found.
struct Timing {
  struct Checkpoint {
    std::uint64_t updates;  ///< timed ones so far
    double ns;              ///< at the last one, with the deferred work
  };
  std::vector<Checkpoint> curve;
  double init_seconds = 0;
  std::optional<double> deferred_seconds;
  std::uint64_t memory_bytes = 0;
  WorkCounts work;
  WorkCounts warmup_work;
  double cpu_ns = 0;     ///< the thread's, over the timed span
  double kernel_ns = 0;  ///< with the set-up, to the scheduler's tick
  PassClocks clocks;
  double pace_ns = 0;

  // Of all the passes that count, once this one stands for them.
  int passes = 1;
  int passes_tried = 1;
  double lowest_ns = 0;
  double highest_ns = 0;
  std::optional<double> precision;  ///< the wider side of the median's 95% interval, as a fraction
  bool precise = false;             ///< as was asked for

  double ns() const { return curve.empty() ? 0 : curve.back().ns; }
  std::uint64_t updates() const { return curve.empty() ? 0 : curve.back().updates; }
};

/// The wider side of the 95% interval of the median, over the median. It assumes no distribution, and so
/// needs six values.
std::optional<double> precision_of_median(const std::vector<double>& sorted);

class TimedPasses {
 public:
  /// With a `precision`, passes count only if the CPU ran at about its full speed.
  explicit TimedPasses(std::optional<double> precision = {}) : precision_(precision) {}

  /// Returns whether the pass counts.
  bool add(Timing pass, double fastest_loop_ns);
  /// After passes that have taken so long, with their set-up.
  bool wants_more(double seconds) const;
  /// The median pass of those that count, or else of the next best. There must be a pass.
  Timing result() const;

 private:
  enum class Grade { disturbed, slowed, good };
  Grade grade_of(const Timing& pass) const;
  bool is_lucky(std::size_t i) const;
  /// Those of the best grade that there is, with the fastest first.
  std::vector<const Timing*> best() const;

  std::optional<double> precision_;
  double fastest_loop_ns_ = 0;
  std::vector<Timing> passes_;
};

/// The shortest time of the speed loop that this process has seen, with this one. The first call looks for it
/// for a moment.
double fastest_loop_ns(double seen);
/// The CPU has not kept that speed up, as after a burst of turbo.
void settle_for_speed(double loop_ns);

}  // namespace dynlab::detail

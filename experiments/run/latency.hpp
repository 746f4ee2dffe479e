#pragma once

#include <dynlab/detail/pass_clocks.hpp>

namespace dynlab::detail {

struct Pass;

struct Latency {
  double p50, p99, p999, worst;
  double timer_ns;  ///< what reading the clock cost, which was taken off
  PassClocks clocks;
};

/// Times each update on its own, with no lookahead. Throws OutOfTime.
Latency measure_latency(const Pass& pass);

}  // namespace dynlab::detail

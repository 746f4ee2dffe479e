#pragma once

#include <dynlab/profiler.hpp>

namespace dynlab::detail {

/// Sets the shares in proportion to `amounts`, or says why it cannot.
void set_shares(Metric& metric, const PerPhase<double>& amounts);

inline void withhold_shares(Metric& metric, std::string why) {
  metric.shares.reset();
  metric.missing = std::move(why);
}

}  // namespace dynlab::detail

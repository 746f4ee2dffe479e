#include "instrumentation/passes/shares.hpp"

namespace dynlab::detail {

void set_shares(Metric& metric, const PerPhase<double>& amounts) {
  const auto sum = sum_of<double>(amounts);
  // No events at all split into none for every phase.
  if (sum <= 0 && metric.total != 0.0) {
    metric.missing = "the phases are below the method's resolution";
    return;
  }
  metric.shares = amounts;
  for (auto& kinds : *metric.shares) {
    for (double& share : kinds) share = sum > 0 ? share / sum : 0;
  }
}

}  // namespace dynlab::detail

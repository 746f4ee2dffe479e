#pragma once

#include <dynlab/profiler.hpp>

namespace dynlab::detail {

/// Sets the shares in proportion to `amounts`, or says why it cannot.
void set_shares(Metric& metric, const PerPhase<double>& amounts);

}  // namespace dynlab::detail

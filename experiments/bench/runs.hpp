// Verified runs of the built-in algorithms, in this process.
#pragma once

#include <string>
#include <vector>

#include "experiments/run/profiling.hpp"

namespace dynlab::detail::bench {

std::vector<const Variant*> variants(const std::vector<std::string>& names, const char* layout);
const Variant& paper_twin(const Variant& tuned);

/// Throws unless the run ends well.
Timing timing_of(const Input& input, const Variant& variant, int repeat, std::size_t lookahead = 0);
double ns_per_update(const Input& input, const Variant& variant, int repeat, std::size_t lookahead = 0);

}  // namespace dynlab::detail::bench

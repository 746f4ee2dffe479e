// Which figures of two sets of records may be set against each other, and what is left over.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "experiments/compare/comparison.hpp"

namespace dynlab::detail {

/// Which gate something that is left out fails.
enum class Fails { none, strict, any };

struct Findings {
  std::vector<Comparison> comparisons;
  std::vector<std::string> notes;
  Fails fails = Fails::none;
};

/// No `metrics` means all. Throws UsageError.
Findings pair_records(const Selection& before, const Selection& after,
                      const std::vector<std::string>& metrics);

}  // namespace dynlab::detail

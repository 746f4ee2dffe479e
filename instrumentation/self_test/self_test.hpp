// Whether what this machine measures comes out right.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace dynlab::detail {

struct SelfCheck {
  std::string kernel;
  std::string metric;
  std::string source;
  double expected = 0;
  double lowest = 0;
  double highest = 0;
  std::optional<double> measured;
  std::string missing;

  bool wrong() const { return measured && (*measured < lowest || *measured > highest); }
};

/// With `simulate_argument` and a kernel's name, the program must serve `known_kernel(name, true)`.
std::vector<SelfCheck> self_test(const std::string& counters, const std::string& simulate_argument,
                                 const std::string& simulator = "auto");

}  // namespace dynlab::detail

// Whether what this machine measures comes out right.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <dynlab/profiler.hpp>

namespace dynlab::detail {

/// "counted loop", "streaming scan", "pointer chase" or "60/30/10 split". A small one suits the simulator.
Replay known_kernel(const std::string& name, bool small);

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

/// How many of a short phase's misses are charged to what follows it.
struct Leak {
  std::string metric;
  std::string method;
  bool precise = false;
  std::optional<double> share;
  std::uint64_t samples = 0;
  std::string missing;
};

/// For the cache levels that "papi" or "perf" counts, by each way of splitting them. Throws Unavailable.
std::vector<Leak> measure_leaks(const std::string& source);

}  // namespace dynlab::detail

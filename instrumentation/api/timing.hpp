// Clocks, and passes that start alike.
#pragma once

#include <chrono>
#include <vector>

#include <dynlab/profiler.hpp>

#include "instrumentation/api/heap.hpp"

namespace dynlab::detail {

inline double seconds_since(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

inline constexpr const char* kPassTimeLimit = "the time limit left no room for its pass";

/// A pass throws this when its time is up. The methods keep what whole passes gave, and leave the rest
/// missing.
class OutOfTime : public std::runtime_error {
 public:
  OutOfTime() : std::runtime_error(kPassTimeLimit) {}
};

/// A fenced cycle counter.
inline long long clock_ticks() {
#if defined(__x86_64__)
  __builtin_ia32_lfence();
  const auto ticks = static_cast<long long>(__builtin_ia32_rdtsc());
  __builtin_ia32_lfence();
  return ticks;
#else
  return std::chrono::steady_clock::now().time_since_epoch().count();
#endif
}

double ns_per_clock_tick();

/// Runs one pass with the off probe, and watches its measured part.
PassClocks watch_pass(const Replay& replay);
/// The seconds of such a pass.
double time_pass(const Replay& replay);

/// Runs one pass that counts how often each phase is entered.
PerPhase<std::uint64_t> count_entries(const Replay& replay);

double median(std::vector<double> values);

}  // namespace dynlab::detail

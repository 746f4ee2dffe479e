// Passes that start alike.
#pragma once

#include <vector>

#include <dynlab/profile.hpp>

namespace dynlab::detail {

inline constexpr const char* kPassTimeLimit = "the time limit left no room for its pass";

/// A pass throws this when its time is up. The methods keep what whole passes gave, and leave the rest
/// missing.
class OutOfTime : public std::runtime_error {
 public:
  OutOfTime() : std::runtime_error(kPassTimeLimit) {}
};

double ns_per_clock_tick();

/// Runs one pass with the off probe, and watches its measured part.
PassClocks watch_pass(const Replay& replay);
/// The seconds of such a pass.
double time_pass(const Replay& replay);

/// Runs one pass that counts how often each phase is entered.
PerPhase<std::uint64_t> count_entries(const Replay& replay);

double median(std::vector<double> values);

}  // namespace dynlab::detail

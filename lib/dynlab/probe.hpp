// How an algorithm tells a probe which phase it is in.
#pragma once

#include <concepts>
#include <cstdint>
#include <optional>
#include <string_view>

namespace dynlab {

/// Phases are exclusive: a nested scope takes its cost out of the enclosing one.
enum class Phase : std::uint32_t {
  other,         ///< the replay loop and whatever lies outside a scope
  neighborhood,  ///< upkeep for the updated edge, and the test whether it needs a repair
  hierarchy,     ///< level changes and the moves that they cause
  repair,        ///< restoring the solution
  deferred,      ///< `settle_containers()` after the last update; the runner opens this scope
};

/// A phase that an algorithm declares in its kInfo. Such phases are numbered after the standard ones.
struct OwnPhase {
  static constexpr std::uint32_t kFirst = 5, kMost = 11;

  std::string_view name;
  std::optional<Phase> part_of;  ///< the standard phase that includes it, unless it stands alone
  bool in_repair = false;        ///< only repairs set it off, so it counts in their inclusive share
};

/// A cheap handle. `scope` charges the phase until its result is destroyed; `start_item` begins
/// an insertion (0) or a deletion (1).
template <class P>
concept PhaseProbe = std::copyable<P> && requires(const P probe) {
  probe.scope(Phase::repair);
  probe.start_item(0);
};

/// Compiles to nothing.
struct NoProbe {
  struct [[maybe_unused]] Scope {};
  static Scope scope(Phase) { return {}; }
  static void start_item(std::uint32_t) {}
};

namespace detail {

// The tests pass a probe that also takes these two calls. With any other they vanish.

/// Names a branch that the tests must reach.
template <class Probe>
void reached(const Probe& probe, const char* branch) {
  if constexpr (requires { probe.reached(branch); }) probe.reached(branch);
}

/// States a fact that the algorithm's analysis relies on. `holds` is a function that tests it.
template <class Probe, class Test>
void expect(const Probe& probe, const char* fact, Test holds) {
  if constexpr (requires { probe.expect(fact, true); }) probe.expect(fact, holds());
}

/// Defined by the tests, which check invariants on the private state.
struct Inspector;

}  // namespace detail
}  // namespace dynlab

// How an algorithm tells a probe which phase it is in.
#pragma once

#include <concepts>
#include <cstdint>

namespace dynlab {

/// Phases are exclusive: a nested scope takes its cost out of the enclosing one.
enum class Phase : std::uint32_t {
  other,         ///< the replay loop and whatever lies outside a scope
  neighborhood,  ///< upkeep for the updated edge, and the test whether it needs a repair
  hierarchy,     ///< level changes and the moves that they cause
  repair,        ///< restoring a proper coloring or a maximal matching
  rekey,         ///< RandR1Match's re-keying: reported as part of neighborhood, and on its own
  sort,          ///< RandR2Match's sorting and purging: reported as part of repair, and on its own
  deferred,      ///< `settle_containers()` after the last update; the runner opens this scope
};

/// A cheap handle. `scope` charges the phase until its result is destroyed; `set_lane` keeps
/// insertions (0) and deletions (1) apart.
template <class P>
concept PhaseProbe = std::copyable<P> && requires(const P probe) {
  probe.scope(Phase::repair);
  probe.set_lane(0);
};

/// Compiles to nothing.
struct NoProbe {
  struct [[maybe_unused]] Scope {};
  static Scope scope(Phase) { return {}; }
  static void set_lane(std::uint32_t) {}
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
/// Defined by the experiments, which tell the simulator what each container is called.
struct StructureNames;

}  // namespace detail
}  // namespace dynlab

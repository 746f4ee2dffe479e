#include "instrumentation/methods/marks.hpp"

#include <dynlab/detail/hooks.hpp>

namespace dynlab::detail {
namespace {

class MarkCounter final : public Listener {
 public:
  void reached(Edge edge, std::uint32_t) noexcept override {
    instructions[phase % kMaxPhases][kind % kKinds] +=
        edge == Edge::enter ? kInstructionsToEnter : kInstructionsToStore;
  }

  PerPhase<double> instructions{};
};

}  // namespace

PerPhase<double> instructions_of_marks(const Replay& replay) {
  MarkCounter counter;
  PerPhase<double> instructions{};
  replay.hooked(HookProbe(counter), [&](const std::function<void()>& work) {
    counter.instructions = {};
    counter.kind = 0;
    work();
    instructions = counter.instructions;
  });
  return instructions;
}

}  // namespace dynlab::detail

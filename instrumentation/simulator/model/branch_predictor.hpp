// McFarling's gshare for conditional branches, and the last target for indirect ones. Returns are taken to be
// predicted. Real predictors are better at long patterns; all are equally lost on branches that depend on
// data.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "instrumentation/simulator/model/storage.hpp"
#include "instrumentation/simulator/model/trace.hpp"

namespace dynlab::detail::model {

class BranchPredictor {
 public:
  /// Adds the mispredictions to `misses`, by cell.
  void run(std::span<const Branch> branches, std::uint64_t* misses) {
    // By twice a two-bit counter plus the outcome.
    static constexpr std::array<std::uint8_t, 8> kNext{0, 1, 0, 2, 1, 3, 2, 3},
        kWrong{0, 1, 0, 1, 1, 0, 1, 0};
    std::uint8_t* const counters = counters_;
    std::uint32_t history = history_;
    for (const Branch branch : branches) {
      std::uint8_t& counter = counters[branch.site() ^ history % (1 << kHistoryBits)];
      const unsigned event = 2 * counter + branch.taken();
      counter = kNext[event];
      misses[branch.cell()] += kWrong[event];
      history = 2 * history + branch.taken();
    }
    history_ = history;
  }

  bool mispredicts_jump(Branch jump, std::uint64_t target) {
    std::uint64_t& predicted = targets_[jump.site() % kTargets];
    const bool wrong = predicted != target;
    predicted = target;
    return wrong;
  }

 private:
  static constexpr unsigned kHistoryBits = 14, kCounters = 1 << 16, kTargets = 1 << 12;

  std::uint8_t* counters_ = zeroed<std::uint8_t>(kCounters);
  std::uint64_t* targets_ = zeroed<std::uint64_t>(kTargets);
  std::uint32_t history_ = 0;
};

}  // namespace dynlab::detail::model

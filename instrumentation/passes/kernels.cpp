#include "instrumentation/passes/kernels.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <random>

#include "instrumentation/system/watch.hpp"

namespace dynlab::detail {
namespace {

template <class Work>
Replay replay_of(Work work) {
  return Replay([work](auto, const Measure& measure) { measure(work); });
}

}  // namespace

std::vector<ChaseLine> make_chase(std::size_t lines) {
  std::vector<ChaseLine> chase(lines);
  for (std::size_t i = 0; i < lines; ++i) chase[i].next = i;
  std::mt19937_64 random;
  for (std::size_t i = lines - 1; i > 0; --i) std::swap(chase[i].next, chase[random() % i].next);  // Sattolo
  return chase;
}

// The fastest trial is the one that nothing interrupted.
std::uint64_t spin_steps_for(double ns) {
  constexpr std::uint64_t kSteps = 100'000;
  double fastest = INFINITY;
  for (int trial = 0; trial < 20; ++trial) {
    const auto start = std::chrono::steady_clock::now();
    spin(3, kSteps);
    fastest = std::min(fastest, seconds_since(start));
  }
  return std::max(1LL, std::llround(ns * 1e-9 * kSteps / fastest));
}

// One copy for all phases. Beside a busy sibling thread, copies at other addresses run at other speeds.
[[gnu::noinline]] std::uint64_t spin_in_one_place(std::uint64_t value, std::uint64_t steps) {
  return spin(value, steps);
}

Replay split_load(std::uint64_t steps, std::uint64_t rounds) {
  return Replay([=](auto probe, const Measure& measure) {
    measure([=] {
      std::uint64_t value = 3;
      const auto phase = [&](int id, std::uint64_t weight) {
        const auto scope = probe.scope(id);
        value = spin_in_one_place(value, weight * steps);
      };
      for (std::uint64_t round = 0; round < rounds; ++round) {
        probe.start_item(0);
        phase(1, 6);
        phase(2, 3);
        phase(3, 1);
      }
    });
  });
}

Replay leak_load() {
  constexpr std::size_t kLines = 1 << 15;
  constexpr std::size_t kMissesPerTurn = 4;
  const auto chase = std::make_shared<const std::vector<ChaseLine>>(make_chase(kLines));
  return Replay([chase](auto probe, const Measure& measure) {
    for (const ChaseLine& line : *chase) flush_line(&line);
    finish_memory_accesses();
    measure([probe, lines = chase->data()] {
      std::uint64_t zero = 0;
      asm volatile("" : "+r"(zero));
      for (std::uint64_t at = 0, turn = 0; turn < kLines / kMissesPerTurn; ++turn) {
        probe.start_item(0);
        {
          const auto scope = probe.scope(1);
          for (std::size_t step = 0; step < kMissesPerTurn; ++step) at = lines[at].next;
          asm volatile("" : "+r"(at));
        }
        const auto scope = probe.scope(2);
        at += spin(at, 256) & zero;
      }
    });
  });
}

Replay known_kernel(const std::string& name, bool small) {
  if (name == "counted loop") return replay_of([] { counted_loop(kLoopTurns); });
  if (name == "60/30/10 split") return split_load(10'000, 1000);
  if (name == "streaming scan") {
    const auto lines = std::make_shared<std::vector<ChaseLine>>(line_count(small));
    return replay_of([lines] {
      for (const ChaseLine& line : *lines) asm volatile("" : : "r"(line.next));
    });
  }
  const auto chase = std::make_shared<std::vector<ChaseLine>>(make_chase(line_count(small)));
  // Each pass goes on where the last one stopped, so that it finds nothing in cache.
  return replay_of([chase, position = std::make_shared<std::uint64_t>(), steps = chase_steps(small)] {
    std::uint64_t at = *position;
    for (std::size_t i = 0; i < steps; ++i) at = (*chase)[at].next;
    *position = at;
  });
}

}  // namespace dynlab::detail

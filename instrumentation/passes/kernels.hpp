// Kernels whose counts are known in advance, to show whether a source tells the truth.
#pragma once

#include <atomic>
#include <cstdint>
#include <vector>

#include <dynlab/profile.hpp>

namespace dynlab::detail {

inline constexpr std::uint64_t kLoopTurns = 5'000'000;

/// Far more lines than the last level holds, be it a small model's or a real one.
inline std::size_t line_count(bool small) { return small ? 1 << 18 : 1 << 23; }
inline std::size_t chase_steps(bool small) { return small ? 1 << 18 : 1 << 21; }

/// Two instructions per turn. False where the architecture has no such loop.
inline bool counted_loop([[maybe_unused]] std::uint64_t turns) {
#if defined(__x86_64__)
  asm volatile("1: dec %0\n jnz 1b" : "+r"(turns) : : "cc");
#elif defined(__aarch64__)
  asm volatile("1: subs %0, %0, #1\n b.ne 1b" : "+r"(turns) : : "cc");
#else
  return false;
#endif
  return true;
}

/// Three phases (1, 2 and 3) that alternate at the same arithmetic, 6, 3 and 1 times `steps` at a time.
Replay split_load(std::uint64_t steps, std::uint64_t rounds);

/// Phase 1 is four misses in a row, about as many as an update has. Phase 2 is some 300 ns of arithmetic, and
/// misses nothing. Neither can start before the other has ended.
Replay leak_load();

/// "counted loop", "streaming scan", "pointer chase" or "60/30/10 split". A small one suits the simulator.
Replay known_kernel(const std::string& name, bool small);

/// Stands on both sides of a read of hardware counters. Without it the CPU reads them while earlier loads and
/// stores still wait for memory, and their misses fall to the next phase.
inline void finish_memory_accesses() {
#if defined(__x86_64__)
  asm volatile("mfence\n lfence" : : : "memory");
#elif defined(__aarch64__)
  asm volatile("dsb ish\n isb" : : : "memory");
#else
  std::atomic_thread_fence(std::memory_order_seq_cst);
#endif
}

/// Takes the line out of every cache, where the architecture lets a program do that.
inline void flush_line([[maybe_unused]] const void* address) {
#if defined(__x86_64__)
  __builtin_ia32_clflush(address);
#elif defined(__aarch64__)
  asm volatile("dc civac, %0" : : "r"(address) : "memory");
#endif
}

/// A random cycle through `lines` cache lines, each holding the index of the next.
struct alignas(64) ChaseLine {
  std::uint64_t next;
};
std::vector<ChaseLine> make_chase(std::size_t lines);

/// A chain of dependent multiplications, which no CPU can overlap.
[[gnu::always_inline]] inline std::uint64_t spin(std::uint64_t value, std::uint64_t steps) {
  for (; steps != 0; --steps) {
    value *= value | 1;
    asm volatile("" : "+r"(value));
  }
  return value;
}

/// How many steps of `spin` take so long here.
std::uint64_t spin_steps_for(double ns);

}  // namespace dynlab::detail

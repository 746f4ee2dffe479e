// How probes show themselves to the one-pass simulator. A tag is a no-op instruction with a number in it. The
// simulator knows it by its bytes, and counts neither it nor the probe's instruction that it announces.
#pragma once

#include <atomic>
#include <cstdint>

namespace dynlab::detail {

/// A tag's first four bytes. The other four are its number.
inline constexpr std::uint32_t kTagOpcode = 0x00841F0F;

enum Tag : std::uint32_t {
  // These stand alone.
  kEntersPhase = 0x5D1AB000,        ///< plus the phase
  kStartsItem = kEntersPhase + 16,  ///< plus the kind
  kLeavesPhase = kStartsItem + 2,
  // These announce the next instruction.
  kLoadsPhase,
  kStoresPhase,
  kStoresKind,
};

// None lets the compiler move work across it, apart from the load.
#ifdef __x86_64__

// What the MarkProbe runs to enter a scope, and to leave one or start an item. Each access has its tag.
inline constexpr int kInstructionsToEnter = 4;
inline constexpr int kInstructionsToStore = 2;

template <std::uint32_t Number>
[[gnu::always_inline]] inline void tag() {
  asm volatile inline(".long %c0, %c1" : : "i"(kTagOpcode), "i"(Number) : "memory");
}

[[gnu::always_inline]] inline std::uint32_t tagged_load(const std::atomic<std::uint32_t>& place) {
  std::uint32_t value = 0;
  asm volatile inline(".long %c2, %c3\n{movl %1, %0|mov %0, %1}"
                      : "=r"(value)
                      : "m"(place), "i"(kTagOpcode), "i"(kLoadsPhase));
  return value;
}

template <Tag Number>
[[gnu::always_inline]] inline void tagged_store(std::atomic<std::uint32_t>& place, std::uint32_t value) {
  asm volatile inline(".long %c2, %c3\n{movl %1, %0|mov %0, %1}"
                      : "=m"(place)
                      : "ri"(value), "i"(kTagOpcode), "i"(Number)
                      : "memory");
}

#else

// The phase that is entered must first be put in a register.
inline constexpr int kInstructionsToEnter = 3;
inline constexpr int kInstructionsToStore = 1;

template <std::uint32_t Number>
void tag() {}

[[gnu::always_inline]] inline std::uint32_t tagged_load(const std::atomic<std::uint32_t>& place) {
#ifdef __aarch64__
  // g++ takes an atomic access for a call, and then inlines less than it does without a probe.
  std::uint32_t value = 0;
  asm volatile inline("ldr %w0, %1" : "=r"(value) : "m"(place));
  return value;
#else
  return place.load(std::memory_order_relaxed);
#endif
}

template <Tag Number>
[[gnu::always_inline]] inline void tagged_store(std::atomic<std::uint32_t>& place, std::uint32_t value) {
#ifdef __aarch64__
  asm volatile inline("str %w1, %0" : "=m"(place) : "rZ"(value) : "memory");
#else
  std::atomic_signal_fence(std::memory_order_seq_cst);
  place.store(value, std::memory_order_relaxed);
  std::atomic_signal_fence(std::memory_order_seq_cst);
#endif
}

#endif

/// For the built-in algorithms under the one-pass simulator. An edge of a scope is a tag and nothing else, so
/// the code around it is all but the off probe's. Other code is simulated with the MarkProbe, since it may
/// have been written for the three public probes alone.
struct SimulatorProbe {
  class [[nodiscard]] Scope {
   public:
    [[gnu::always_inline]] explicit Scope(std::uint32_t phase) {
      one_of<kEntersPhase, kStartsItem - kEntersPhase>(phase);
    }
    [[gnu::always_inline]] ~Scope() { tag<kLeavesPhase>(); }
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
  };

  [[gnu::always_inline]] static Scope scope(auto phase) { return Scope(static_cast<std::uint32_t>(phase)); }
  [[gnu::always_inline]] static void start_item(std::uint32_t kind) {
    one_of<kStartsItem, kLeavesPhase - kStartsItem>(kind);
  }

 private:
  // The compiler makes the choice wherever `which` is a constant.
  template <std::uint32_t First, std::uint32_t Count>
  [[gnu::always_inline]] static void one_of([[maybe_unused]] std::uint32_t which) {
    if constexpr (Count > 1) {
      (which & Count / 2) == 0 ? one_of<First, Count / 2>(which)
                               : one_of<First + Count / 2, Count / 2>(which);
    } else {
      tag<First>();
    }
  }
};

}  // namespace dynlab::detail

// The far side of the HookProbe, and a form of it for the built-in algorithms.
#pragma once

#include <array>
#include <cstdint>
#include <memory_resource>
#include <vector>

#include <dynlab/scopes.hpp>

namespace dynlab::detail {

class Listener {
 public:
  Listener() { outer_phases_.reserve(room_.size()); }

  /// Is called before `phase` or `kind` changes. `next` is the phase, or for an item the kind.
  virtual void reached(Edge edge, std::uint32_t next) noexcept = 0;

  std::uint32_t phase = 0;
  std::uint32_t kind = 0;
  bool lean = false;  ///< whether an edge came from a LeanHookProbe

 protected:
  ~Listener();

 private:
  friend void hook(Edge, std::uint32_t) noexcept;

  // Off the heap while they fit, since the measured code must find that as it would without a probe.
  std::array<std::uint8_t, 256> room_{};
  std::pmr::monotonic_buffer_resource resource_{room_.data(), room_.size()};
  std::pmr::vector<std::uint8_t> outer_phases_{&resource_};
};

// clang-format off
#define DYNLAB_0_TO_7(R) R "0", R "1", R "2", R "3", R "4", R "5", R "6", R "7"
#define DYNLAB_8_TO_15(R) R "8", R "9", R "10", R "11", R "12", R "13", R "14", R "15"
#define DYNLAB_16_TO_31(R) R "16", R "17", R "18", R "19", R "20", R "21", R "22", R "23", \
                           R "24", R "25", R "26", R "27", R "28", R "29", R "30", R "31"

/// Calls `hook` and keeps the general registers. Around a plain call the compiler spills and reloads them, which
/// no calibration can know of. It must not be used in a function with a `target` attribute, whose further
/// registers it would neither keep nor give up.
[[gnu::always_inline]] inline void lean_hook(Edge edge, std::uint32_t argument) {
  [[maybe_unused]] const std::uint64_t word = argument << 2 | static_cast<std::uint32_t>(edge);
#if defined(__x86_64__) && !defined(__APX_F__)
  // The 128 bytes below the stack pointer may be in use.
  asm volatile inline("lea -128(%%rsp), %%rsp\n push %0\n call dynlab_lean_hook\n lea 136(%%rsp), %%rsp"
                      : : "re"(word) : "memory", "cc", DYNLAB_0_TO_7("xmm"), DYNLAB_8_TO_15("xmm")
#ifdef __AVX512F__
                      , DYNLAB_16_TO_31("xmm"), "k0", "k1", "k2", "k3", "k4", "k5", "k6", "k7"
#endif
  );
#elif defined(__aarch64__) && !defined(__ARM_FEATURE_SVE)
  // The linker may put code between a call and its target, and that uses x16 and x17. To give up v8 to v15
  // would make each function with a scope save them.
  asm volatile inline("stp x0, x30, [sp, #-32]!\n stp x16, x17, [sp, #16]\n mov x0, %0\n bl dynlab_lean_hook\n"
                      "ldp x16, x17, [sp, #16]\n ldp x0, x30, [sp], #32"
                      : : "rn"(word) : "memory", "cc", DYNLAB_0_TO_7("v"), DYNLAB_16_TO_31("v"));
#else
  hook(edge, argument);
#endif
}

#undef DYNLAB_0_TO_7
#undef DYNLAB_8_TO_15
#undef DYNLAB_16_TO_31
// clang-format on

/// Serves the listener of the thread's last HookProbe.
struct LeanHookProbe : Hooks<lean_hook> {};

}  // namespace dynlab::detail

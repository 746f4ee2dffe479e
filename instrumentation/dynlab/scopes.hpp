// Probes for any C++ code. Code that takes its probe as a template parameter opens a scope with
//   const auto scope = probe.scope(phase);
// where `phase` is an enum or integer below kMaxPhases. Phase 0 is whatever lies outside all scopes.
// `probe.set_lane(0 or 1)` starts an item of work, and says to which of two kinds it belongs.
#pragma once

#include <atomic>
#include <cstdint>
#include <utility>

namespace dynlab {

inline constexpr std::uint32_t kMaxPhases = 8;
inline constexpr std::uint32_t kLanes = 2;

namespace detail {

struct Marks {
  std::atomic<std::uint32_t> phase;
  std::atomic<std::uint32_t> lane;
};
[[gnu::tls_model("initial-exec")]] inline constinit thread_local Marks marks{};

/// Is told of each scope's edges, before `phase` or `lane` changes.
class Listener {
 public:
  virtual void changing_phase(std::uint32_t next) = 0;
  virtual void starting_item(std::uint32_t next_lane) = 0;

  std::uint32_t phase = 0;
  std::uint32_t lane = 0;

 protected:
  ~Listener() = default;
};

template <class Probe>
class [[nodiscard]] Scope {
 public:
  Scope(Probe probe, std::uint32_t phase) : probe_(probe), outer_(probe.current()) { probe_.enter(phase); }
  ~Scope() { probe_.enter(outer_); }
  Scope(const Scope&) = delete;
  Scope& operator=(const Scope&) = delete;

 private:
  [[no_unique_address]] Probe probe_;
  std::uint32_t outer_;
};

}  // namespace detail

/// Compiles to nothing. Times and whole-run counts come from this one.
struct OffProbe {
  struct [[maybe_unused]] Scope {};
  static Scope scope(auto) { return {}; }
  static void set_lane(std::uint32_t) {}
};

/// For sampling: a scope only notes its phase, where an interrupt finds it.
class MarkProbe {
 public:
  auto scope(auto phase) const { return detail::Scope<MarkProbe>(*this, static_cast<std::uint32_t>(phase)); }
  static void set_lane(std::uint32_t lane) { detail::marks.lane.store(lane, std::memory_order_relaxed); }

 private:
  friend detail::Scope<MarkProbe>;
  static std::uint32_t current() { return detail::marks.phase.load(std::memory_order_relaxed); }

  // The fences emit no instruction. They keep the compiler from moving work across the mark.
  static void enter(std::uint32_t phase) {
    std::atomic_signal_fence(std::memory_order_seq_cst);
    detail::marks.phase.store(phase, std::memory_order_relaxed);
    std::atomic_signal_fence(std::memory_order_seq_cst);
  }
};

namespace detail {

/// For the one-pass simulator. An edge of a scope is one no-op instruction, which the simulator knows by its
/// bytes and does not count. The code around it is then all but that of the off probe. Code that was written
/// for the other probes alone takes it as a MarkProbe.
class SimulatorProbe : public MarkProbe {
 public:
  /// The no-op's bytes, and then its operand: kFirstMark plus a phase, kLane plus a lane, or kLeave.
  static constexpr std::uint32_t kNop = 0x00841F0F, kFirstMark = 0x5D1AB000;
  static constexpr std::uint32_t kLane = kMaxPhases, kLeave = kLane + kLanes;

  class [[nodiscard]] Scope {
   public:
    [[gnu::always_inline]] explicit Scope(std::uint32_t phase) { mark<0, kMaxPhases>(phase); }
    [[gnu::always_inline]] ~Scope() { mark<kLeave, 1>(0); }
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
  };

  [[gnu::always_inline]] static Scope scope(auto phase) { return Scope(static_cast<std::uint32_t>(phase)); }
  [[gnu::always_inline]] static void set_lane(std::uint32_t lane) { mark<kLane, kLanes>(lane); }

 private:
  // The choice among the `Count` marks is the compiler's wherever `which` is a constant.
  template <std::uint32_t First, std::uint32_t Count>
  [[gnu::always_inline]] static void mark([[maybe_unused]] std::uint32_t which) {
    if constexpr (Count > 1) {
      (which & Count / 2) == 0 ? mark<First, Count / 2>(which) : mark<First + Count / 2, Count / 2>(which);
    } else {
#ifdef __x86_64__
      asm volatile inline(".long %c0, %c1" : : "i"(kNop), "i"(kFirstMark + First) : "memory");
#endif
    }
  }
};

}  // namespace detail

/// For exact counts and for callgrind: a scope's edges call a listener.
class HookProbe {
 public:
  explicit HookProbe(detail::Listener& listener) : listener_(&listener) {}

  auto scope(auto phase) const { return detail::Scope<HookProbe>(*this, static_cast<std::uint32_t>(phase)); }
  void set_lane(std::uint32_t lane) const {
    listener_->starting_item(lane);
    listener_->lane = lane;
  }

 private:
  friend detail::Scope<HookProbe>;
  std::uint32_t current() const { return listener_->phase; }
  void enter(std::uint32_t phase) const {
    listener_->changing_phase(phase);
    listener_->phase = phase;
  }

  detail::Listener* listener_;
};

}  // namespace dynlab

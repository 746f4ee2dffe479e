// Probes for any C++ code. Code that takes its probe as a template parameter opens a scope with
//   const auto scope = probe.scope(phase);
// where `phase` is an enum or integer below kMaxPhases. Phase 0 is whatever lies outside all scopes.
// `probe.set_lane(0 or 1)` starts an item of work, and says to which of two kinds it belongs.
#pragma once

#include <atomic>
#include <cstdint>
#include <utility>

#include <dynlab/detail/tags.hpp>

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

/// For sampling: a scope only notes its phase, where an interrupt or the one-pass simulator finds it.
class MarkProbe {
 public:
  auto scope(auto phase) const { return detail::Scope<MarkProbe>(*this, static_cast<std::uint32_t>(phase)); }
  static void set_lane(std::uint32_t lane) {
    detail::tagged_store<detail::kStoresLane>(detail::marks.lane, lane);
  }

 private:
  friend detail::Scope<MarkProbe>;
  static std::uint32_t current() { return detail::tagged_load(detail::marks.phase); }
  static void enter(std::uint32_t phase) {
    detail::tagged_store<detail::kStoresPhase>(detail::marks.phase, phase);
  }
};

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

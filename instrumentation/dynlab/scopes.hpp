// Probes for any C++ code. Code that takes its probe as a template parameter opens a scope with
//   const auto scope = probe.scope(phase);
// where `phase` is an enum or integer below kMaxPhases. Phase 0 is whatever lies outside all scopes.
// `probe.start_item(0 or 1)` starts an item of work, and says to which of two kinds it belongs.
#pragma once

#include <atomic>
#include <cstdint>
#include <utility>

#include <dynlab/detail/tags.hpp>

namespace dynlab {

inline constexpr std::uint32_t kMaxPhases = 16;
inline constexpr std::uint32_t kKinds = 2;

namespace detail {

struct Marks {
  std::atomic<std::uint32_t> phase;
  std::atomic<std::uint32_t> kind;
};
[[gnu::tls_model("initial-exec")]] inline constinit thread_local Marks marks{};

/// Where a scope begins or ends, or an item starts.
enum class Edge : std::uint32_t { enter, leave, item };

class Listener;
/// The listener is told of this thread's edges from now on.
void listen(Listener& listener);
/// `argument` is the phase that is entered, or the item's kind.
void hook(Edge edge, std::uint32_t argument) noexcept;

/// Calls `Hook` at each edge. The listener remembers the outer phases, which thus take no register.
template <void (*Hook)(Edge, std::uint32_t)>
struct Hooks {
  class [[nodiscard]] Scope {
   public:
    [[gnu::always_inline]] explicit Scope(std::uint32_t phase) { Hook(Edge::enter, phase); }
    [[gnu::always_inline]] ~Scope() { Hook(Edge::leave, 0); }
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
  };

  [[gnu::always_inline]] static Scope scope(auto phase) { return Scope(static_cast<std::uint32_t>(phase)); }
  [[gnu::always_inline]] static void start_item(std::uint32_t kind) { Hook(Edge::item, kind); }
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
  static void start_item(std::uint32_t) {}
};

/// For sampling: a scope only notes its phase, where an interrupt or the one-pass simulator finds it.
class MarkProbe {
 public:
  auto scope(auto phase) const { return detail::Scope<MarkProbe>(*this, static_cast<std::uint32_t>(phase)); }
  static void start_item(std::uint32_t kind) {
    detail::tagged_store<detail::kStoresKind>(detail::marks.kind, kind);
  }

 private:
  friend detail::Scope<MarkProbe>;
  static std::uint32_t current() { return detail::tagged_load(detail::marks.phase); }
  static void enter(std::uint32_t phase) {
    detail::tagged_store<detail::kStoresPhase>(detail::marks.phase, phase);
  }
};

/// For exact counts and for callgrind: a scope's edges call a listener.
class HookProbe : public detail::Hooks<detail::hook> {
 public:
  explicit HookProbe(detail::Listener& listener) { detail::listen(listener); }
};

}  // namespace dynlab

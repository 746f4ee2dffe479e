// Erases an algorithm's type. The virtual calls are per batch; within one, everything is inlined.
#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include <dynlab/algorithm.hpp>
#include <dynlab/problems/bare_graph.hpp>
#include <dynlab/problems/coloring.hpp>
#include <dynlab/problems/matching.hpp>

namespace dynlab::detail {

using WorkCounts = std::vector<std::pair<std::string_view, std::uint64_t>>;

struct WorkCounters {
  WorkCounts& counts;
  /// The name is a literal, and so outlives the algorithm.
  template <std::size_t N>
  void name(const char (&name)[N], std::uint64_t count) const {
    counts.emplace_back(name, count);
  }
};

class AnyAlgorithm {
 public:
  virtual ~AnyAlgorithm() = default;
  /// Applies the first `count` updates, and may prefetch for the rest.
  virtual void apply(std::span<const Update> updates, std::size_t count, std::size_t lookahead) = 0;
  /// Does the deferred work. False if the algorithm offers no way to.
  virtual bool settle() = 0;
  /// `graph` must be the one that the updates so far have made.
  virtual Solution solution(const Graph& graph) const = 0;
  virtual std::optional<Work> work() const = 0;
  virtual void name_counters(const WorkCounters& counters) const = 0;
};

template <DynamicAlgorithm Algorithm, PhaseProbe Probe>
class Erased : public AnyAlgorithm {
  static_assert(
      requires { sizeof(Description<Algorithm::kInfo.problem>); },
      "kInfo needs a .problem that has a dynlab::Description; see docs/extending.md");

 public:
  template <class... Extra>
  Erased(const Config& config, Probe probe, Extra... extra)
      : probe_(probe), algorithm_(config, probe, extra...) {}

  // Left to itself, the compiler would inline differently under each probe.
  [[gnu::flatten]] void apply(std::span<const Update> updates, std::size_t count,
                              std::size_t lookahead) override {
    replay(algorithm_, updates, count, lookahead, probe_);
  }

  [[gnu::flatten]] bool settle() override {
    constexpr bool kSettles = requires { algorithm_.settle_containers(); };
    if constexpr (kSettles) {
      const auto scope = probe_.scope(Phase::deferred);
      algorithm_.settle_containers();
    }
    return kSettles;
  }

  Solution solution(const Graph& graph) const override {
    return Description<Algorithm::kInfo.problem>::read(algorithm_, graph);
  }

  std::optional<Work> work() const override {
    if constexpr (requires { algorithm_.work(); }) return algorithm_.work();
    return std::nullopt;
  }

  void name_counters([[maybe_unused]] const WorkCounters& counters) const override {
    if constexpr (requires { algorithm_.name_counters(counters); }) algorithm_.name_counters(counters);
  }

  const Algorithm& algorithm() const { return algorithm_; }

 protected:
  Probe probe_;
  Algorithm algorithm_;
};

}  // namespace dynlab::detail

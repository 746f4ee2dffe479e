// Erases an algorithm's type. The virtual calls are per batch; within one, everything is inlined.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include <dynlab/algorithm.hpp>
#include <dynlab/detail/simulator_folder.hpp>
#include <dynlab/scopes.hpp>
#include <dynlab/structures.hpp>
#include <dynlab/verify.hpp>

namespace dynlab::detail {

class Instance {
 public:
  virtual ~Instance() = default;
  /// Applies the first `count` updates, and may prefetch for the rest.
  virtual void apply(std::span<const Update> updates, std::size_t count, std::size_t lookahead) = 0;
  /// Does the deferred work. False if the algorithm offers no way to.
  virtual bool settle() = 0;
  /// The vertex's color or mate or, for a plain graph, the sum of its neighbors' fingerprints.
  virtual std::uint32_t value(Vertex v) const = 0;
  virtual std::optional<Work> work() const = 0;

  std::vector<std::uint32_t> solution(Vertex vertices) const {
    std::vector<std::uint32_t> values(vertices);
    for (Vertex v = 0; v < vertices; ++v) values[v] = value(v);
    return values;
  }
};

template <DynamicAlgorithm Algorithm, PhaseProbe Probe>
class InstanceOf : public Instance {
 public:
  template <class... Extra>
  InstanceOf(const Config& config, Probe probe, Extra... extra)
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

  std::uint32_t value(Vertex v) const override {
    if constexpr (Algorithm::kInfo.problem == Problem::coloring) {
      static_assert(ColoringAlgorithm<Algorithm>, "a coloring needs `Color color(Vertex) const`");
      return algorithm_.color(v);
    } else if constexpr (Algorithm::kInfo.problem == Problem::matching) {
      static_assert(MatchingAlgorithm<Algorithm>, "a matching needs `Vertex mate(Vertex) const`");
      return algorithm_.mate(v);
    } else {
      std::uint32_t sum = 0;
      for (const Vertex w : algorithm_.neighbors(v)) sum += Verifier::fingerprint(w);
      return sum;
    }
  }

  std::optional<Work> work() const override {
    if constexpr (requires { algorithm_.work(); }) return algorithm_.work();
    return std::nullopt;
  }

  const Algorithm& algorithm() const { return algorithm_; }

 protected:
  Probe probe_;
  Algorithm algorithm_;
};

/// One algorithm in one layout, under each probe.
struct Variant {
  AlgorithmInfo info;
  std::string layout;
  bool prefetches = false;
  double (*fixed_bytes)(const Config&) = nullptr;
  std::unique_ptr<Instance> (*off)(const Config&, NoProbe) = nullptr;
  std::unique_ptr<Instance> (*marked)(const Config&, MarkProbe) = nullptr;
  std::unique_ptr<Instance> (*hooked)(const Config&, HookProbe) = nullptr;
  std::unique_ptr<Instance> (*simulated)(const Config&, SimulatorProbe) = nullptr;  ///< built-in ones only

  std::string name() const { return std::string(info.name); }
  std::unique_ptr<Instance> make(const Config& config, OffProbe = {}) const { return off(config, {}); }
  std::unique_ptr<Instance> make(const Config& config, MarkProbe probe) const {
    return marked(config, probe);
  }
  std::unique_ptr<Instance> make(const Config& config, HookProbe probe) const {
    return hooked(config, probe);
  }
  std::unique_ptr<Instance> make(const Config& config, SimulatorProbe probe) const {
    return simulated(config, probe);
  }
};

/// Asks the algorithm for the names of its structures.
struct OwnNames {
  using Probe = MarkProbe;  ///< under which it is simulated

  static void give(const auto& algorithm) {
    if constexpr (requires { algorithm.name_structures(Structures{}); })
      algorithm.name_structures(Structures{});
  }
};

template <class Algorithm, class Probe, class Names>
std::unique_ptr<Instance> make_instance(const Config& config, Probe probe) {
  auto instance = std::make_unique<InstanceOf<Algorithm, Probe>>(config, probe);
  if constexpr (std::is_same_v<Probe, typename Names::Probe>) {
    if (names_are_wanted()) {
      name_fields("fields", instance.get(), sizeof *instance);
      Names::give(instance->algorithm());
    }
  }
  return instance;
}

template <DynamicAlgorithm Algorithm>
void describe_algorithm(Variant& variant) {
  variant.info = Algorithm::kInfo;
  variant.prefetches = Prefetches<Algorithm>;
  variant.fixed_bytes = [](const Config& config) -> double {
    if constexpr (requires { Algorithm::fixed_bytes(config); }) return Algorithm::fixed_bytes(config);
    return 0;
  };
}

/// Fills in the variant's part for one probe. The off probe's part includes what it says of the algorithm.
template <DynamicAlgorithm Algorithm, class Probe, class Names = OwnNames>
void fill_in(Variant& variant) {
  constexpr auto kMake = make_instance<Algorithm, Probe, Names>;
  if constexpr (std::is_same_v<Probe, MarkProbe>) variant.marked = kMake;
  if constexpr (std::is_same_v<Probe, HookProbe>) variant.hooked = kMake;
  if constexpr (std::is_same_v<Probe, SimulatorProbe>) variant.simulated = kMake;
  if constexpr (std::is_same_v<Probe, NoProbe>) {
    variant.off = kMake;
    describe_algorithm<Algorithm>(variant);
  }
}

/// Calls `visit` with the std::type_identity of each public probe.
void for_each_probe(auto visit) {
  visit(std::type_identity<NoProbe>{});
  visit(std::type_identity<MarkProbe>{});
  visit(std::type_identity<HookProbe>{});
}

}  // namespace dynlab::detail

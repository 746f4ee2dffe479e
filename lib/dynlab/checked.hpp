// A dynamic matching or coloring that is safe against any input. docs/library.md is its manual.
#pragma once

#include <cstddef>
#include <span>
#include <stdexcept>
#include <vector>

#include <dynlab/algorithm.hpp>
#include <dynlab/coloring/scan_col.hpp>
#include <dynlab/detail/present_edges.hpp>
#include <dynlab/matching/trivial_match.hpp>

namespace dynlab {

/// What became of an update. Anything but `applied` leaves the structure as it was.
/// Where several reasons hold, the first in this order is given.
enum class Outcome { applied, out_of_range, loop, edge_present, edge_absent, degree_exceeded };

namespace detail {

/// Keeps its own record of the edges, and passes on only the updates that the algorithm can take.
/// With `kBounded` no degree may pass Δ.
template <DynamicAlgorithm Algorithm, bool kBounded>
class Checked {
 public:
  Vertex vertices() const { return config_.vertices; }
  std::size_t edges() const { return edges_.size(); }
  bool has_edge(Vertex u, Vertex v) const { return in_range(u, v) && edges_.contains(u, v); }

  Outcome insert(Vertex u, Vertex v) {
    const Outcome outcome = admit_insertion(u, v);
    if (outcome == Outcome::applied) algorithm_.insert(u, v);
    return outcome;
  }

  Outcome erase(Vertex u, Vertex v) {
    const Outcome outcome = admit_erasure(u, v);
    if (outcome == Outcome::applied) algorithm_.erase(u, v);
    return outcome;
  }

  /// The same as one call per update, and faster. Returns each update's outcome.
  std::vector<Outcome> apply(std::span<const Update> updates) {
    constexpr std::size_t kBatch = 4096;
    constexpr std::size_t kAhead = 16;
    std::vector<Outcome> outcomes(updates.size());
    std::vector<Update> admitted;
    for (std::size_t i = 0; i < updates.size(); ++i) {
      if (i + kAhead < updates.size()) edges_.prefetch(updates[i + kAhead].u(), updates[i + kAhead].v());
      const Vertex u = updates[i].u();
      const Vertex v = updates[i].v();
      outcomes[i] = updates[i].is_insert() ? admit_insertion(u, v) : admit_erasure(u, v);
      if (outcomes[i] == Outcome::applied) admitted.push_back(updates[i]);
      if (admitted.size() == kBatch || i + 1 == updates.size()) {
        apply_unchecked(algorithm_, admitted);
        admitted.clear();
      }
    }
    return outcomes;
  }

 protected:
  explicit Checked(const Config& config)
      : config_(validated(config)),
        algorithm_(config_, {}),
        edges_(config.vertices),
        room_(kBounded ? config.vertices : 0, config_.max_degree) {}

  void settle_containers() { algorithm_.settle_containers(); }

  const Algorithm& algorithm_for(Vertex v) const {
    if (v >= vertices()) throw std::out_of_range("dynlab: no such vertex");
    return algorithm_;
  }

 private:
  static Config validated(Config config) {
    if (config.vertices > kMaxVertices) throw std::length_error("dynlab: more than 2^31 - 1 vertices");
    config.max_degree = std::min(config.max_degree, std::max<Vertex>(config.vertices, 1) - 1);
    return config;
  }

  bool in_range(Vertex u, Vertex v) const { return u < vertices() && v < vertices(); }

  [[gnu::always_inline]] Outcome admit_insertion(Vertex u, Vertex v) {
    if (!in_range(u, v)) return Outcome::out_of_range;
    if (u == v) return Outcome::loop;
    if (kBounded && (room_[u] == 0 || room_[v] == 0)) [[unlikely]] {
      return edges_.contains(u, v) ? Outcome::edge_present : Outcome::degree_exceeded;
    }
    if (!edges_.insert(u, v)) return Outcome::edge_present;
    add_room(u, v, -1);
    return Outcome::applied;
  }

  [[gnu::always_inline]] Outcome admit_erasure(Vertex u, Vertex v) {
    if (!in_range(u, v)) return Outcome::out_of_range;
    if (u == v) return Outcome::loop;
    if (!edges_.erase(u, v)) return Outcome::edge_absent;
    add_room(u, v, 1);
    return Outcome::applied;
  }

  void add_room(Vertex u, Vertex v, int edges) {
    if constexpr (kBounded) {
      room_[u] += edges;
      room_[v] += edges;
    }
  }

  Config config_;
  Algorithm algorithm_;
  PresentEdges edges_;
  tuned::Array<Vertex> room_;  // how many more edges each vertex may take
};

}  // namespace detail

/// A maximal matching of a graph on the vertices 0..vertices-1, which starts empty.
template <MatchingAlgorithm Algorithm = TrivialMatch<>>
class DynamicMatching : public detail::Checked<Algorithm, false> {
 public:
  explicit DynamicMatching(Vertex vertices, std::uint64_t seed = 1)
      : detail::Checked<Algorithm, false>({vertices, vertices, seed}) {}

  /// kNoVertex if v is unmatched. Throws std::out_of_range if there is no such vertex.
  Vertex mate(Vertex v) const { return this->algorithm_for(v).mate(v); }
};

/// A proper coloring with the colors 0..max_degree. No vertex is let past that degree.
template <ColoringAlgorithm Algorithm = ScanCol<>>
class DynamicColoring : public detail::Checked<Algorithm, true> {
 public:
  DynamicColoring(Vertex vertices, Vertex max_degree, std::uint64_t seed = 1)
      : detail::Checked<Algorithm, true>({vertices, max_degree, seed}) {}

  /// Throws std::out_of_range if there is no such vertex.
  Color color(Vertex v) const { return this->algorithm_for(v).color(v); }
};

}  // namespace dynlab

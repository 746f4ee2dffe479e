// What a scenario of `check` plays with: a small graph, and the algorithm that follows it.
#pragma once

#include <algorithm>
#include <vector>

#include <dynlab/problem.hpp>
#include <dynlab/random.hpp>

namespace dynlab {

/// The graph starts empty. The solution is verified after every update.
class Game {
 public:
  const Vertex n;
  Random random;

  Vertex any_vertex() { return random.below(n); }
  const std::vector<Vertex>& neighbors(Vertex v) const { return neighbors_[v]; }
  Vertex degree(Vertex v) const { return neighbors_[v].size(); }
  bool full(Vertex v) const { return degree(v) == max_degree_; }
  bool adjacent(Vertex u, Vertex v) const {
    return std::count(neighbors_[u].begin(), neighbors_[u].end(), v) != 0;
  }
  /// It has passed the verifier.
  const Solution& solution() const { return solutions_.back(); }

  /// These two do nothing if the update is not allowed.
  void join(Vertex u, Vertex v);
  void cut(Vertex u, Vertex v);

  void cut_any(Vertex v);
  /// Joins vertices in random order, until no edge can be added.
  void fill();
  void empty();
  /// Gives the first vertices random neighbors, up to this degree.
  void connect_hubs(Vertex hubs, Vertex least_degree);

 protected:
  explicit Game(const Config& config)
      : n(config.vertices), random(~config.seed), max_degree_(config.max_degree), neighbors_(n) {}
  ~Game() = default;
  virtual void apply(Update update) = 0;

  std::vector<Solution> solutions_;  // before the first update, and after each

 private:
  Vertex max_degree_;
  std::vector<std::vector<Vertex>> neighbors_;
};

}  // namespace dynlab

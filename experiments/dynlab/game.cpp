#include <dynlab/game.hpp>

#include "experiments/workloads/graphs.hpp"

namespace dynlab {

void Game::join(Vertex u, Vertex v) {
  if (u >= n || v >= n || u == v || full(u) || full(v) || adjacent(u, v)) return;
  neighbors_[u].push_back(v);
  neighbors_[v].push_back(u);
  apply(Update::insert(u, v));
}

void Game::cut(Vertex u, Vertex v) {
  if (u >= n || std::erase(neighbors_[u], v) == 0) return;
  std::erase(neighbors_[v], u);
  apply(Update::erase(u, v));
}

void Game::cut_any(Vertex v) {
  if (degree(v) != 0) cut(v, neighbors_[v][random.below(degree(v))]);
}

void Game::fill() {
  for (const Update edge : detail::erdos_renyi(n, detail::pair_count(n), random)) join(edge.u(), edge.v());
}

void Game::empty() {
  for (Vertex v = 0; v < n; ++v) {
    while (degree(v) != 0) cut_any(v);
  }
}

void Game::connect_hubs(Vertex hubs, Vertex least_degree) {
  for (Vertex hub = 0; hub < hubs; ++hub) {
    for (Vertex tries = 0; degree(hub) < least_degree && tries < 100 * n; ++tries) join(hub, any_vertex());
  }
}

}  // namespace dynlab

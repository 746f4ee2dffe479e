#include "experiments/check/scenarios.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "experiments/run/run.hpp"
#include "experiments/workloads/graphs.hpp"

namespace dynlab::detail {
namespace {

// A graph, the instance that follows it, and the history of both.
class Game {
 public:
  Game(const InstanceFactory& make, const Config& config)
      : n(config.vertices),
        random(~config.seed),
        config_(config),
        instance_(make(config)),
        neighbors_(config.vertices) {}

  const Vertex n;
  Random random;

  Vertex degree(Vertex v) const { return neighbors_[v].size(); }
  bool full(Vertex v) const { return degree(v) == config_.max_degree; }
  std::uint32_t value(Vertex v) const { return instance_->value(v); }
  Vertex any_vertex() { return random.below(n); }
  std::size_t updates() const { return history_.size(); }

  bool adjacent(Vertex u, Vertex v) const {
    return std::find(neighbors_[u].begin(), neighbors_[u].end(), v) != neighbors_[u].end();
  }

  /// Does nothing if the edge is not allowed.
  void join(Vertex u, Vertex v) {
    if (u == v || full(u) || full(v) || adjacent(u, v)) return;
    neighbors_[u].push_back(v);
    neighbors_[v].push_back(u);
    apply(Update::insert(u, v));
  }

  void cut(Vertex u, Vertex v) {
    std::erase(neighbors_[u], v);
    std::erase(neighbors_[v], u);
    apply(Update::erase(u, v));
  }

  void cut_any(Vertex v) {
    if (degree(v) != 0) cut(v, neighbors_[v][random.below(degree(v))]);
  }

  void fill() {
    for (const Update edge : erdos_renyi(n, pair_count(n), random)) join(edge.u(), edge.v());
  }

  void empty() {
    for (Vertex v = 0; v < n; ++v) {
      while (degree(v) != 0) cut_any(v);
    }
  }

  Fault judge(const AlgorithmInfo& info, const InstanceFactory& make) const {
    const Verifier verifier(n, history_);
    for (std::size_t i = 0; i < history_.size(); ++i) {
      if (const Fault fault = check_solution(verifier, info, config_, i + 1, solutions_[i])) {
        return fmt::format("after update {}: {}", i + 1, *fault);
      }
    }
    const auto second = make(config_);
    for (std::size_t done = 0; done < history_.size();) {
      const std::size_t count = std::min<std::size_t>(97, history_.size() - done);
      second->apply(std::span(history_).subspan(done), count, kDefaultLookahead);
      done += count;
      if (second->solution(n) != solutions_[done - 1]) {
        return fmt::format("after update {}: a replay in batches with the same seed differs", done);
      }
    }
    return std::nullopt;
  }

 private:
  void apply(Update update) {
    history_.push_back(update);
    instance_->apply({&update, 1}, 1, 0);
    solutions_.push_back(instance_->solution(n));
  }

  Config config_;
  std::unique_ptr<Instance> instance_;
  std::vector<std::vector<Vertex>> neighbors_;
  std::vector<Update> history_;
  std::vector<std::vector<std::uint32_t>> solutions_;
};

void random_stretches(Game& game) {
  for (int stretch = 0; stretch < 4; ++stretch) {
    for (Vertex i = 0; i < 6 * game.n + 20; ++i) {
      const Vertex v = game.any_vertex();
      if (game.random.unit() < (stretch % 2 == 0 ? 0.85 : 0.3)) {
        game.join(v, game.any_vertex());
      } else {
        game.cut_any(v);
      }
    }
  }
  game.empty();
}

// Joins v to a vertex of its own color, making room at both ends. False if there is none.
bool force_clash(Game& game, Vertex v) {
  const Vertex offset = game.any_vertex();
  for (Vertex i = 0; i < game.n; ++i) {
    const Vertex w = (offset + i) % game.n;
    if (w == v || game.value(w) != game.value(v) || game.adjacent(v, w)) continue;
    if (game.full(v)) game.cut_any(v);
    if (game.full(w)) game.cut_any(w);
    game.join(v, w);
    return true;
  }
  return false;
}

// With Δ + 2 vertices, two always share a color.
void tight(Game& game) {
  game.fill();
  for (int round = 0; round < 150; ++round) {
    const Vertex offset = game.any_vertex();
    for (Vertex i = 0; i < game.n && !force_clash(game, (offset + i) % game.n);) ++i;
    game.fill();
  }
  game.empty();
}

void clique(Game& game) {
  game.fill();
  game.empty();
}

void connect_hubs(Game& game) {
  for (Vertex hub = 0; hub < 3; ++hub) {
    while (game.degree(hub) < 85) game.join(hub, game.any_vertex());
  }
}

// Leaves stay at the bottom, so a hub that clashes has to rise far. When no vertex shares a hub's color,
// clashes elsewhere stir the colors until one does.
void clashing_hubs(Game& game) {
  connect_hubs(game);
  for (int round = 0; round < 900; ++round) {
    const Vertex hub = round % 3;
    if (round == 600) {
      for (Vertex v = 0; v < 3; ++v) {
        while (game.degree(v) > 2) game.cut_any(v);
      }
    }
    if (!force_clash(game, hub)) force_clash(game, game.any_vertex());
    if (round < 600 && game.degree(hub) > 80) game.cut_any(hub);
  }
  game.empty();
}

void unmatched_hubs(Game& game) {
  connect_hubs(game);
  for (int round = 0; round < 300; ++round) {
    const Vertex hub = round % 3;
    if (game.value(hub) < game.n && game.adjacent(hub, game.value(hub))) game.cut(hub, game.value(hub));
    connect_hubs(game);
    const Vertex v = game.any_vertex();
    game.join(v, game.any_vertex());
  }
  game.empty();
}

void kill_matched(Game& game, std::size_t most_missing) {
  game.fill();
  std::vector<Update> missing;
  for (int round = 0; round < 500; ++round) {
    Vertex v = game.any_vertex();
    if (const Vertex other = game.any_vertex(); game.degree(other) > game.degree(v)) v = other;
    if (const Vertex mate = game.value(v); mate < game.n && game.adjacent(v, mate)) {
      missing.push_back(Update::insert(v, mate));
      game.cut(v, mate);
    }
    if (missing.size() > most_missing) {
      std::swap(missing[game.random.below(missing.size())], missing.back());
      game.join(missing.back().u(), missing.back().v());
      missing.pop_back();
    }
  }
  game.empty();
}

}  // namespace

std::vector<ScenarioResult> run_scenarios(const AlgorithmInfo& info, const InstanceFactory& make,
                                          std::uint64_t seed) {
  std::vector<ScenarioResult> results;
  const auto play = [&](const char* name, Vertex n, Vertex max_degree,
                        const std::function<void(Game&)>& moves) {
    ScenarioResult result{fmt::format("{} (n = {}, Δ = {})", name, n, max_degree)};
    try {
      Game game(make, {n, max_degree, derive_seed(seed, "scenario", results.size())});
      moves(game);
      result.updates = game.updates();
      result.fault = game.judge(info, make);
    } catch (const std::exception& error) {
      result.fault = error.what();
    }
    results.push_back(result);
  };

  for (Vertex n = 2; n <= 5; ++n) play("RANDOM", n, n - 1, random_stretches);
  for (const Vertex max_degree : {1, 2, 3, 4, 12, 30}) play("RANDOM", 40, max_degree, random_stretches);
  for (const Vertex n : {5, 13, 31}) play("CLIQUE", n, n - 1, clique);
  if (info.problem == Problem::coloring) {
    for (const Vertex max_degree : {1, 2, 3, 4, 12, 30}) play("TIGHT", max_degree + 2, max_degree, tight);
    play("HUBS", 100, 90, clashing_hubs);
  } else if (info.problem == Problem::matching) {
    play("HUBS", 100, 99, unmatched_hubs);
    for (const auto& sizes : {std::pair{12, 2}, {12, 40}, {16, 60}, {20, 30}, {28, 10}, {32, 60}}) {
      play("KILL", sizes.first, sizes.first - 1, [&](Game& game) { kill_matched(game, sizes.second); });
    }
  }
  return results;
}

}  // namespace dynlab::detail

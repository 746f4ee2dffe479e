#include "experiments/check/scenarios.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <dynlab/game.hpp>

#include "experiments/run/time_budget.hpp"
#include "experiments/workloads/workload.hpp"
#include "instrumentation/system/process.hpp"

namespace dynlab::detail {
namespace {

// Throws std::runtime_error at the first fault.
class Referee final : public Game {
 public:
  Referee(const AnyProblem& problem, const AlgorithmFactory& make, const Config& config)
      : Game(config), problem_(problem), config_(config), algorithm_(make(config)) {
    judge();
  }

  std::size_t updates() const { return updates_.size(); }

  void replay_in_batches(AnyAlgorithm& second) const {
    const History history(n, updates_);
    for (std::size_t done = 0; done < updates();) {
      const std::size_t count = std::min<std::size_t>(97, updates() - done);
      second.apply(std::span(updates_).subspan(done), count, kDefaultLookahead);
      done += count;
      if (second.solution({config_, history, done}) != solutions_[done]) {
        throw std::runtime_error(
            fmt::format("after update {}: a replay in batches with the same seed differs", done));
      }
    }
  }

 private:
  void apply(Update update) override {
    updates_.push_back(update);
    algorithm_->apply({&update, 1}, 1, 0);
    judge();
  }

  void judge() {
    const History history(n, updates_);
    const Graph graph(config_, history, updates());
    if (const Fault fault = problem_.verify(graph, solutions_.emplace_back(algorithm_->solution(graph))))
      throw std::runtime_error(fmt::format("after update {}: {}", updates(), *fault));
  }

  const AnyProblem& problem_;
  Config config_;
  std::unique_ptr<AnyAlgorithm> algorithm_;
  std::vector<Update> updates_;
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

void clique(Game& game) {
  game.fill();
  game.empty();
}

}  // namespace

std::vector<ScenarioResult> run_scenarios(const AnyProblem& problem, const AlgorithmFactory& make,
                                          std::uint64_t seed, const std::string& who) {
  std::vector<ScenarioResult> results;
  const auto play = [&](const Scenario& scenario) {
    const auto& [name, n, max_degree, moves] = scenario;
    ScenarioResult result{fmt::format("{} (n = {}, Δ = {})", name, n, max_degree)};
    const Config config{n, max_degree, derive_seed(seed, "scenario", results.size())};
    TimeBudget budget(10);
    if (!who.empty()) {
      budget.on_hang = [message = fmt::format("error: {} does not come to an end on {}\n", who,
                                              result.name)] { exit_in_handler(message); };
    }
    const TimeBudget::Spending spending(budget);
    try {
      Referee game(problem, make, config);
      moves(game);
      result.updates = game.updates();
      game.replay_in_batches(*make(config));
    } catch (const std::exception& error) {
      result.fault = error.what();
    }
    results.push_back(result);
  };

  for (Vertex n = 2; n <= 5; ++n) play({"RANDOM", n, n - 1, random_stretches});
  for (const Vertex max_degree : {1, 2, 3, 4, 12, 30}) play({"RANDOM", 40, max_degree, random_stretches});
  for (const Vertex n : {5, 13, 31}) play({"CLIQUE", n, n - 1, clique});
  if (problem.scenarios == nullptr) return results;
  for (const Scenario& scenario : problem.scenarios()) play(scenario);
  return results;
}

}  // namespace dynlab::detail

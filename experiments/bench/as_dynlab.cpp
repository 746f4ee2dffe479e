// A dynlab that also times and verifies the library's checked classes, and has the layout `front`.
#include <stdexcept>

#include <dynlab/checked.hpp>
#include <dynlab/program.hpp>

#include "experiments/bench/bench.hpp"

namespace dynlab::detail::bench {
namespace {

// Calls a checked class as its users do: one update at a time, looking at each outcome.
template <class Checked>
struct Caller : Checked {
  using Checked::Checked, Checked::settle_containers;

  void insert(Vertex u, Vertex v) { require(Checked::insert(u, v)); }
  void erase(Vertex u, Vertex v) { require(Checked::erase(u, v)); }
  static void require(Outcome outcome) {
    if (outcome != Outcome::applied) throw std::logic_error("a clean update was refused");
  }
};

struct CheckedMatching : Caller<DynamicMatching<>> {
  static constexpr AlgorithmInfo kInfo{.name = "DynamicMatching", .problem = Problem::matching};
  CheckedMatching(const Config& config, NoProbe) : Caller(config.vertices, config.seed) {}
};

struct CheckedColoring : Caller<DynamicColoring<>> {
  static constexpr AlgorithmInfo kInfo{.name = "DynamicColoring", .problem = Problem::coloring};
  CheckedColoring(const Config& config, NoProbe) : Caller(config.vertices, config.max_degree, config.seed) {}
};

// The article does not say from which end it searches a vector. `paper` starts at the back.
struct Front : Paper {
  static constexpr std::string_view kName = "front";
  struct Lists : paper::Lists {
    using paper::Lists::Lists;
    void erase(Vertex v, Vertex w) { remove(v, std::find(lists_[v].begin(), lists_[v].end(), w)); }
  };
};

}  // namespace

int run_as_dynlab(int argc, char** argv) {
  Registry registry = builtin_algorithms();
  Variant matching{.layout = "tuned"};
  Variant coloring = matching;
  fill_in<CheckedMatching, NoProbe>(matching);
  fill_in<CheckedColoring, NoProbe>(coloring);
  registry.add(matching);
  registry.add(coloring);
  registry.add(variant_of<RecurseCol, Front, NoProbe>());
  registry.add(variant_of<CountCol, Front, NoProbe>());
  registry.add(variant_of<TrivialMatch, Front, NoProbe>());
  return dynlab::run_program(argc, argv, registry);
}

}  // namespace dynlab::detail::bench

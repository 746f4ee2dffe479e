#include <fmt/format.h>

#include <algorithm>
#include <cstdio>

#include "experiments/bench/bench.hpp"
#include "experiments/core/error.hpp"
#include "experiments/core/text.hpp"
#include "experiments/run/kept_pages.hpp"

namespace dynlab::detail::bench {

std::vector<std::string> Options::grid(const char* rhg_vertices, const char* density) const {
  std::vector<std::string> inputs;
  for (const std::string& graph : {"er:n=" + size("2^16", "2^8"), "rhg:n=" + size(rhg_vertices, "2^8")}) {
    for (const char* rho : {"0", "0.25", "0.75"}) {
      inputs.push_back(fmt::format("{},m={},rho={}", graph, size(density, "4n"), rho));
    }
  }
  return inputs;
}

namespace {

struct Part {
  const char* name;
  void (*run)(const Options&);
  const char* title;
};

const std::vector<Part> kParts{
    {"peer", compare_with_dynmatch,
     "The matchings and the checked classes against DynMatch, with page faults"},
    {"read", measure_reading, "Reading and cleaning a .seq file, and tables"},
    {"scale", measure_scale, "The four colorings (tuned) on a large skewed graph, in one process"},
    {"sweep", measure_sweeps, "Sweeps with two jobs against one, and resuming"},
    {"gate", measure_gate, "`compare --fail-above 5%` on two sets of five repeats from one build"},
    {"simulator", measure_simulated_pass, "The one-pass simulator against other tools on the same replay"},
    {"profile", compare_simulators, "`dynlab profile` with callgrind against the one-pass simulator"},
    {"noise", measure_disturbance, "Runs alone and beside a busy loop, each against a run alone"},
    {"generate", measure_generators, "Generating graphs"},
    {"hubs", measure_hubs, "Building a star and deleting its edges in random order (tuned)"},
    {"window", measure_window_memory, "Memory on a sliding window that runs ten times as long (tuned)"},
    {"probes", measure_probes, "Time with probes over time without"},
    {"small", compare_on_small_inputs, "paper time / tuned time on small inputs and on the files given"},
    {"search", compare_search_directions, "The paper layout's vectors, searched from either end"},
    {"floor", compare_with_bare_graph, "tuned time / GraphOnly's"},
    {"layouts", compare_layouts, "paper time / tuned time on ER and RHG"}};

void print_usage() {
  fmt::print(
      "usage: dynlab_bench [--only PART,...] [--repeats N] [-a NAME,...] [--no-keep-pages] [--quick]\n"
      "                    [--dynmatch PROGRAM] [GRAPH_FILE...]\nparts:\n");
  for (const Part& part : kParts) fmt::print("  {:9} {}\n", part.name, part.title);
}

void run(const std::vector<std::string>& words) {
  Options options;
  std::vector<std::string> names;
  names.reserve(kParts.size());
  for (const Part& part : kParts) names.emplace_back(part.name);
  std::vector<std::string> wanted = names;
  bool keeps_pages = true;
  for (auto word = words.begin(); word != words.end(); ++word) {
    const std::string& flag = *word;
    const auto value = [&] {
      return ++word != words.end() ? *word : throw UsageError(flag + " needs a value");
    };
    if (flag == "--help" || flag == "-h") return print_usage();
    if (flag == "--only") {
      wanted = split(value(), ',');
    } else if (flag == "--repeats") {
      options.repeats = static_cast<int>(std::clamp<std::uint64_t>(parse_count(value(), flag), 1, 1000));
    } else if (flag == "-a") {
      options.algorithms = split(value(), ',');
    } else if (flag == "--dynmatch") {
      options.dynmatch = value();
    } else if (flag == "--keep-pages" || flag == "--no-keep-pages") {
      keeps_pages = flag == "--keep-pages";
    } else if (flag == "--quick") {
      options.quick = true;
    } else if (flag.starts_with('-')) {
      throw UsageError("unknown flag " + flag + "; see --help");
    } else {
      options.files.push_back(flag);
    }
  }
  for (const std::string& name : wanted) {
    if (std::count(names.begin(), names.end(), name) == 0)
      throw UsageError(unknown_name("part", name, names));
  }
  if (keeps_pages) keep_pages();
  fmt::print("Ratios are geometric means with 95% intervals. Runs have no lookahead unless it says so.{}\n",
             options.quick ? " With --quick the sizes are tiny, and the figures mean nothing." : "");
  fmt::print("In this process, page faults are {} on both sides.\n",
             pages_are_kept() ? "left out" : "included");
  for (const Part& part : kParts) {
    if (std::count(wanted.begin(), wanted.end(), part.name) == 0) continue;
    fmt::print("\n{}\n", part.title);
    part.run(options);
    std::fflush(stdout);
  }
}

}  // namespace
}  // namespace dynlab::detail::bench

int main(int argc, char** argv) {
  using namespace dynlab::detail;
  if (argc > 1 && std::string_view(argv[1]) == bench::kAsDynlab) {
    argv[1] = argv[0];
    return bench::run_as_dynlab(argc - 1, argv + 1);
  }
  try {
    bench::run({argv + 1, argv + argc});
    return 0;
  } catch (const std::exception& error) {
    fmt::print(stderr, "error: {}\n", printable(error.what()));
    return dynamic_cast<const UsageError*>(&error) != nullptr ? 2 : 1;
  }
}

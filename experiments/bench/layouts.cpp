// The tuned layout against the paper's, and against the bare graph.
#include <fmt/format.h>

#include <map>

#include "experiments/bench/bench.hpp"
#include "experiments/bench/paired.hpp"
#include "experiments/bench/runs.hpp"
#include "experiments/core/memory.hpp"
#include "experiments/core/table.hpp"

namespace dynlab::detail::bench {
namespace {

const Variant& bare_graph() { return *variants({"GraphOnly"}, "tuned").front(); }

void add_small_input(Table& table, const Options& options, const Input& input, std::size_t lookahead) {
  Paired all;
  std::map<double, std::string> by_mean;
  std::string slower;
  for (const Variant* variant : variants(options.algorithms, "tuned")) {
    const Variant& paper = paper_twin(*variant);
    const Config config{input.sequence.vertices, input.sequence.degree_bound};
    if (paper.fixed_bytes(config) > static_cast<double>(available_memory()) / 2) continue;
    Paired ratio;
    for (int repeat = 0; repeat < options.repeats; ++repeat) {
      ratio.add(ns_per_update(input, paper, repeat), ns_per_update(input, *variant, repeat, lookahead));
    }
    all.add(ratio.mean(), 1);
    by_mean[ratio.mean()] = variant->name() + " " + ratio.text();
    if (ratio.upper() < 1) slower += fmt::format("{} {:.2f} ", variant->name(), ratio.mean());
  }
  if (by_mean.empty()) return;
  const std::string& name = input.sequence.name;
  table.add({name.substr(name.rfind('/') + 1), with_commas(input.sequence.timed_updates()),
             std::to_string(lookahead), format_figure(all.mean()), by_mean.begin()->second, slower});
}

}  // namespace

void compare_layouts(const Options& options) {
  const auto tuned = variants(options.algorithms, "tuned");
  std::map<std::string, std::vector<const Variant*>> by_input;
  for (const Variant* variant : tuned) {
    // The paper layout's counts would take 14 GB on the larger RHG, and its trees hours on the denser graphs.
    const char* rhg_vertices = variant->info.problem == Problem::coloring ? "2^14" : "2^16";
    for (const std::string& name :
         options.grid(rhg_vertices, variant->name() == "RandR1Match" ? "64n" : "256n")) {
      by_input[name].push_back(variant);
    }
  }
  struct Row {
    Paired paper_ns, online_ns, online, batched, over_graph;
  };
  std::map<const Variant*, Row> rows;
  for (const auto& [name, runners] : by_input) {
    const Input input(load_to_run({name}));
    for (int repeat = 0; repeat < options.repeats; ++repeat) {
      for (const Variant* variant : runners) {
        const double batched = ns_per_update(input, *variant, repeat, kDefaultLookahead);
        const double paper = ns_per_update(input, paper_twin(*variant), repeat);
        const double online = ns_per_update(input, *variant, repeat);
        const double graph = variant == &bare_graph() ? online : ns_per_update(input, bare_graph(), repeat);
        fmt::print(
            stderr,
            "{} on {}: paper {:.1f}, tuned {:.1f}, with lookahead {:.1f}, GraphOnly {:.1f} ns per update\n",
            variant->name(), name, paper, online, batched, graph);
        Row& row = rows[variant];
        row.paper_ns.add(paper, 1);
        row.online_ns.add(online, 1);
        row.online.add(paper, online);
        row.batched.add(paper, batched);
        row.over_graph.add(online, graph);
      }
    }
  }
  Table table("lr");
  table.add({"algorithm", "paper ns", "tuned ns", "ratio", "lowest", "tuned / GraphOnly",
             "ratio with lookahead", "lowest"});
  for (const Variant* variant : tuned) {
    const Row& row = rows[variant];
    table.add({variant->name(), format_figure(row.paper_ns.mean()), format_figure(row.online_ns.mean()),
               row.online.text(), format_figure(row.online.lowest()), row.over_graph.text(),
               row.batched.text(), format_figure(row.batched.lowest())});
  }
  table.print(2);
}

void compare_with_bare_graph(const Options& options) {
  const std::vector<std::string> names{"er:rho=0.25," + options.size("n=2^16,m=256n", "n=2^8,m=4n"),
                                       "rhg:rho=0.5," + options.size("n=2^16,m=128n", "n=2^8,m=4n")};
  struct Row {
    std::map<std::string, Paired> by_input;
    Paired ns, batched, online, updating;
  };
  const auto tuned = variants(options.algorithms, "tuned");
  std::map<const Variant*, Row> rows;
  for (const std::string& name : names) {
    const Input input(load_to_run({name}));
    for (int repeat = 0; repeat < options.repeats; ++repeat) {
      for (const Variant* variant : tuned) {
        Row& row = rows[variant];
        const double graph = timing_of(input, bare_graph(), repeat).ns();
        const Timing online = timing_of(input, *variant, repeat);
        row.ns.add(online.ns(), input.sequence.timed_updates());
        row.by_input[name].add(online.ns(), graph);
        row.online.add(online.ns(), graph);
        row.updating.add(online.ns() - 1e9 * online.deferred_seconds.value(), online.ns());
        row.batched.add(ns_per_update(input, *variant, repeat, kDefaultLookahead),
                        ns_per_update(input, bare_graph(), repeat, kDefaultLookahead));
      }
    }
  }
  Table table("lr");
  table.add({"algorithm", "ns", "of it, deferred", names[0], names[1], "both", "both with lookahead"});
  for (const Variant* variant : tuned) {
    Row& row = rows[variant];
    table.add({variant->name(), format_figure(row.ns.mean()),
               fmt::format("{:.0f}%", 100 * (1 - row.updating.mean())),
               format_figure(row.by_input[names[0]].mean()), format_figure(row.by_input[names[1]].mean()),
               row.online.text(), row.batched.text()});
  }
  table.print(2);
}

void compare_on_small_inputs(const Options& options) {
  std::vector<std::string> names{"er:n=2^8,m=32n,rho=0.25",
                                 "er:n=2^13,m=n,rho=0.25",
                                 "er:n=2^12,m=16n,rho=0.75",
                                 "rhg:n=2^11,m=8n,rho=0.25",
                                 "window:n=2^10,m=2^14,phi=2^12,eta=1",
                                 "clash:target=CountCol,n=2^10,delta=64",
                                 "clash:target=RecurseCol,n=2^10,delta=64",
                                 "equal:n=2^10,delta=64,updates=2e4"};
  if (options.quick) names.resize(1);
  names.insert(names.end(), options.files.begin(), options.files.end());
  Table table("lrrrll");
  table.add({"input", "updates", "lookahead", "all algorithms", "the worst", "measurably slower"});
  for (const std::string& name : names) {
    const Input input(load_to_run({name}));
    if (input.sequence.timed_updates() < 10'000) continue;
    for (const std::size_t lookahead : {std::size_t{0}, kDefaultLookahead})
      add_small_input(table, options, input, lookahead);
  }
  table.print(2);
}

}  // namespace dynlab::detail::bench

// The parts of the benchmark that run the algorithms in this process. Every timed run is verified.
#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "experiments/bench/bench.hpp"
#include "experiments/bench/paired.hpp"
#include "experiments/core/memory.hpp"
#include "experiments/core/table.hpp"
#include "experiments/run/passes.hpp"
#include "experiments/run/registry.hpp"
#include "instrumentation/api/benchmarking.hpp"
#include "instrumentation/api/system.hpp"
#include "instrumentation/api/timing.hpp"

namespace dynlab::detail::bench {
namespace {

using Clock = std::chrono::steady_clock;

std::vector<const Variant*> variants(const std::vector<std::string>& names, const char* layout) {
  static const Registry registry = builtin_algorithms();
  return select(registry, names, layout);
}

const Variant& paper_twin(const Variant& tuned) { return *variants({tuned.name()}, "paper").front(); }

Timing timing_of(const Input& input, const Variant& variant, int repeat,
                 std::size_t lookahead = kDefaultLookahead) {
  Run run(input, variant, {.repeat = static_cast<std::uint64_t>(repeat), .lookahead = lookahead});
  run.measure(nullptr);
  run.verify();
  if (run.status == Status::ok) return *run.timing;
  throw std::runtime_error(
      fmt::format("{} ({}) on {}: {}", variant.name(), variant.layout, input.sequence.name, run.reason));
}

double ns_per_update(const Input& input, const Variant& variant, int repeat,
                     std::size_t lookahead = kDefaultLookahead) {
  return timing_of(input, variant, repeat, lookahead).ns() / input.sequence.timed_updates();
}

Sequence star(Vertex leaves) {
  Sequence sequence{.name = "a star", .vertices = leaves + 1};
  std::vector<Update> deletions;
  for (Vertex leaf = 1; leaf <= leaves; ++leaf) {
    sequence.updates.push_back(Update::insert(0, leaf));
    deletions.push_back(Update::erase(0, leaf));
  }
  Random(1).shuffle(deletions);
  sequence.updates.insert(sequence.updates.end(), deletions.begin(), deletions.end());
  summarize(sequence);
  return sequence;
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
    Paired paper_ns, tuned_ns, batched, online;
  };
  std::map<const Variant*, Row> rows;
  for (const auto& [name, runners] : by_input) {
    const Input input(load_to_run({name}));
    for (int repeat = 0; repeat < options.repeats; ++repeat) {
      for (const Variant* variant : runners) {
        const double batched = ns_per_update(input, *variant, repeat);
        const double paper = ns_per_update(input, paper_twin(*variant), repeat);
        const double online = ns_per_update(input, *variant, repeat, 0);
        fmt::print(stderr, "{} on {}: paper {:.1f}, tuned {:.1f}, with lookahead 0 {:.1f} ns per update\n",
                   variant->name(), name, paper, batched, online);
        Row& row = rows[variant];
        row.paper_ns.add(paper, 1);
        row.tuned_ns.add(batched, 1);
        row.batched.add(paper, batched);
        row.online.add(paper, online);
      }
    }
  }
  Table table("lr");
  table.add({"algorithm", "paper ns", "tuned ns", "ratio", "lowest", "with lookahead 0", "lowest"});
  for (const Variant* variant : tuned) {
    const Row& row = rows[variant];
    table.add({variant->name(), format_figure(row.paper_ns.mean()), format_figure(row.tuned_ns.mean()),
               row.batched.text(), format_figure(row.batched.lowest()), row.online.text(),
               format_figure(row.online.lowest())});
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
  Table table("lrrll");
  table.add({"input", "updates", "all algorithms", "the worst", "measurably slower"});
  for (const std::string& name : names) {
    const Input input(load_to_run({name}));
    if (input.sequence.timed_updates() < 10'000) continue;
    Paired all;
    std::map<double, std::string> by_mean;
    std::string slower;
    for (const Variant* variant : variants(options.algorithms, "tuned")) {
      const Variant& paper = paper_twin(*variant);
      const Config config{input.sequence.vertices, input.sequence.degree_bound};
      if (paper.fixed_bytes(config) > static_cast<double>(available_memory()) / 2) continue;
      Paired ratio;
      for (int repeat = 0; repeat < options.repeats; ++repeat) {
        ratio.add(ns_per_update(input, paper, repeat), ns_per_update(input, *variant, repeat));
      }
      all.add(ratio.mean(), 1);
      by_mean[ratio.mean()] = variant->name() + " " + ratio.text();
      if (ratio.upper() < 1) slower += fmt::format("{} {:.2f} ", variant->name(), ratio.mean());
    }
    if (by_mean.empty()) continue;
    table.add({name.substr(name.rfind('/') + 1), with_commas(input.sequence.timed_updates()),
               format_figure(all.mean()), by_mean.begin()->second, slower});
  }
  table.print(2);
}

void measure_hubs(const Options& options) {
  const Vertex leaves = options.quick ? 1000 : 100'000;
  const Input small(star(leaves));
  const Input large(star(10 * leaves));
  Table table("llr");
  table.add({"algorithm", "bound", "ns at " + with_commas(10 * leaves), "over ns at " + with_commas(leaves)});
  for (const Variant* variant : variants(options.algorithms, "tuned")) {
    Paired ns;
    Paired ratio;
    for (int repeat = 0; repeat < options.repeats; ++repeat) {
      const double at_large = ns_per_update(large, *variant, repeat);
      ns.add(at_large, 1);
      ratio.add(at_large, ns_per_update(small, *variant, repeat));
    }
    table.add({variant->name(), std::string(variant->info.bound), format_figure(ns.mean()), ratio.text()});
  }
  table.print(2);
}

void measure_window_memory(const Options& options) {
  const auto window = [&](const char* real, const char* tiny) {
    return load_to_run(
        {fmt::format("window:n=2^14,phi={},m={}", options.size("2^18", "1e3"), options.size(real, tiny))});
  };
  const Input brief(window("1e6", "4e3"));
  const Input lengthy(window("1e7", "4e4"));
  Table table("lr");
  table.add({"algorithm", brief.sequence.name, "ten times as long", "ratio"});
  for (const Variant* variant : variants(options.algorithms, "tuned")) {
    const auto before = static_cast<double>(timing_of(brief, *variant, 0).memory_bytes);
    const auto after = static_cast<double>(timing_of(lengthy, *variant, 0).memory_bytes);
    table.add({variant->name(), format_bytes(before), format_bytes(after), format_figure(after / before)});
  }
  table.print(2);
}

void measure_probes(const Options& options) {
  const Sequence sequence = load_to_run({"er:rho=0.25,m=32n,n=" + options.size("2^14", "2^8")});
  const Pin pin;
  Table table("lr");
  table.add({"layout", "phase marks", "marks and sampling"});
  for (const char* layout : {"paper", "tuned"}) {
    Paired marked;
    Paired sampled;
    for (const Variant* variant : variants({"all"}, layout)) {
      const Replay replay =
          replay_of({*variant, {sequence.vertices, sequence.degree_bound}, sequence.updates, 0, 0}, nullptr);
      time_pass(replay);
      for (int repeat = 0; repeat < options.repeats; ++repeat) {
        double with_marks = 0;
        start_afresh();
        replay.marked({}, [&](const std::function<void()>& work) {
          const auto start = Clock::now();
          work();
          with_marks = seconds_since(start);
        });
        const double plain = time_pass(replay);
        Metric time{.total = plain};
        sample_time(time, replay, {.pooling_patience = 0}, plain);  // a single pass
        marked.add(with_marks, plain);
        if (time.overhead) sampled.add(1 + *time.overhead, 1);
      }
    }
    table.add({layout, marked.text(), sampled.text()});
  }
  table.print(2);
}

void measure_generators(const Options& options) {
  const auto seconds_for = [](const std::string& name) {
    const auto start = Clock::now();
    load_to_run({name});
    return seconds_since(start);
  };
  Table table("lr");
  table.add({"workload", "seconds", "over an eighth of the size"});
  for (const std::string kind : {"er", "rhg"}) {
    const std::string stem = kind + ":m=" + options.size("256n", "4n") + ",n=";
    Paired seconds;
    Paired growth;
    for (int repeat = 0; repeat < options.repeats; ++repeat) {
      const double large = seconds_for(stem + options.size("2^16", "2^11"));
      seconds.add(large, 1);
      growth.add(large, seconds_for(stem + options.size("2^13", "2^8")));
    }
    table.add({stem + options.size("2^16", "2^11"), seconds.text(), growth.text()});
  }
  table.print(2);
}

}  // namespace dynlab::detail::bench

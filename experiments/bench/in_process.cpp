// Hubs, probes and generators, measured in this process.
#include <fmt/format.h>

#include "experiments/bench/bench.hpp"
#include "experiments/bench/paired.hpp"
#include "experiments/bench/runs.hpp"
#include "experiments/core/table.hpp"
#include "experiments/run/passes.hpp"
#include "instrumentation/methods/sampling.hpp"
#include "instrumentation/passes/timing.hpp"
#include "instrumentation/system/cpus.hpp"
#include "instrumentation/system/heap.hpp"
#include "instrumentation/system/watch.hpp"

namespace dynlab::detail::bench {
namespace {

using Clock = std::chrono::steady_clock;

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

void measure_probes(const Options& options) {
  const Sequence sequence = load_to_run({"er:rho=0.25,m=32n,n=" + options.size("2^14", "2^8")});
  const History history(sequence.vertices, sequence.updates);
  const Pin pin;
  Table table("lr");
  table.add({"layout", "phase marks", "marks and sampling"});
  for (const char* layout : {"paper", "tuned"}) {
    Paired marked;
    Paired sampled;
    for (const Variant* variant : variants({"all"}, layout)) {
      const Replay replay =
          replay_of({*variant, {sequence.vertices, sequence.degree_bound}, history, 0, 0}, nullptr);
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

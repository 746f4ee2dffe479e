#include "experiments/run/input.hpp"

#include <fmt/format.h>

#include <dynlab/detail/edge_set.hpp>

#include "experiments/core/error.hpp"
#include "experiments/core/memory.hpp"
#include "experiments/workloads/sequences.hpp"

namespace dynlab::detail {
namespace {

// Every edge that is ever inserted, once.
Edges distinct_edges(Sequence& sequence) {
  Edges edges = std::move(sequence.updates);
  if (sequence.deletes == 0) return edges;
  sequence.notes.push_back(fmt::format(
      "its own {} deletions are set aside: every edge that it ever has is used once", sequence.deletes));
  EdgeSet seen(sequence.inserts);
  std::erase_if(edges, [&](Update edge) { return !edge.is_insert() || !seen.insert(edge.u(), edge.v()); });
  return edges;
}

void make_dynamic(Sequence& sequence, const InputSpec& spec) {
  if (2 * sequence.inserts > kMaxUpdates) throw UsageError(spec.text + ": too many edges to add deletions");
  require_memory(32.0 * sequence.inserts, spec.text + ": making it dynamic");
  Random random(derive_seed(spec.seed, "workload"));
  Edges edges = distinct_edges(sequence);
  random.shuffle(edges);
  sequence.warmup_updates = 0;
  sequence.degree_bound = 0;
  sequence.target.reset();
  if (spec.rho) {
    sequence.parameters["rho"] = *spec.rho;
    random_sequence(sequence, std::move(edges), *spec.rho, random);
  } else {
    if (*spec.window > edges.size()) {
      sequence.notes.push_back(
          fmt::format("the window is wider than its {} edges, so none is deleted", edges.size()));
    }
    sequence.parameters["window"] = *spec.window;
    window_sequence(sequence, edges, *spec.window, 0, random);
  }
  summarize(sequence);
}

void truncate(Sequence& sequence, std::uint64_t limit) {
  if (limit >= sequence.timed_updates()) return;
  sequence.parameters["limit"] = limit;
  sequence.updates.resize(sequence.warmup_updates + limit);
  sequence.updates.shrink_to_fit();
  // A target needs the Δ that the sequence was made with; any other prefix has a Δ of its own.
  if (!sequence.target) sequence.degree_bound = 0;
  summarize(sequence);
}

}  // namespace

std::string InputSpec::identity() const {
  const std::string common = fmt::format("seed {} limit {} ", seed, limit.value_or(0));
  if (!is_file()) return common + Workload(text).canonical();
  // These add nothing unless given, so that the results of a plan without them stay its own.
  std::string table = read.bipartite ? "bipartite " : "";
  table += read.directed ? "directed " : "";
  table += read.header ? "header " : "";
  if (!read.time_unit.empty()) table += fmt::format("time_unit {} ", read.time_unit);
  if (!read.date_order.empty()) table += fmt::format("date_order {} ", read.date_order);
  return common + table +
         fmt::format("format {} columns {} signs {} expire {} rho {} window {} file {}", read.format,
                     read.columns, read.signs, read.expire ? read.expire->text() : "-1", rho.value_or(-1),
                     window.value_or(0), text);
}

std::map<std::string, std::string> InputSpec::reading() const {
  std::map<std::string, std::string> options{{"format", read.format},
                                             {"columns", read.columns},
                                             {"signs", read.signs},
                                             {"bipartite", read.bipartite ? "true" : ""},
                                             {"time_unit", read.time_unit},
                                             {"date_order", read.date_order},
                                             {"directed", read.directed ? "true" : ""},
                                             {"header", read.header ? "true" : ""}};
  std::erase_if(options, [](const auto& option) { return option.second.empty(); });
  return options;
}

void check(const InputSpec& spec) {
  if (spec.limit == 0) throw UsageError("the limit must be at least 1");
  if (spec.rho && spec.window) throw UsageError("rho and window are two ways of deleting edges; choose one");
  if (spec.rho && !(*spec.rho >= 0 && *spec.rho <= 1)) throw UsageError("rho must be from 0 to 1");
  if (spec.window == 0) throw UsageError("the window must hold at least 1 edge");
  if (spec.read.expire && (spec.rho || spec.window)) {
    throw UsageError("rho and window put the edges in random order, which leaves nothing for expire to do");
  }
  check(spec.read);
  if (spec.is_file()) return;
  if (spec.rho || spec.window || !spec.read.format.empty() || !table_option(spec.read).empty()) {
    throw UsageError(spec.text +
                     ": rho, window and what says how to read a file are options for files; a workload takes "
                     "its parameters after the colon");
  }
  Workload{spec.text};
}

Sequence load(const InputSpec& spec) {
  check(spec);
  ReadOptions read = spec.read;
  read.seed = derive_seed(spec.seed, "snapshots");
  if (!spec.rho && !spec.window) read.limit = spec.limit;  // they shuffle all the edges first
  Sequence sequence =
      spec.is_file() ? read_sequence(spec.path(), read) : Workload(spec.text).generate(spec.seed);
  if (spec.text != "-") sequence.name = spec.text;
  sequence.reading = spec.reading();
  if (spec.rho || spec.window) make_dynamic(sequence, spec);
  if (spec.limit) truncate(sequence, *spec.limit);
  return sequence;
}

Sequence load_to_run(const InputSpec& spec) {
  Sequence sequence = load(spec);
  if (sequence.timed_updates() == 0) throw UsageError(sequence.name + ": there are no updates to run");
  return sequence;
}

InputSize size_of(const Sequence& sequence) {
  const auto updates = static_cast<double>(sequence.updates.size());
  return {static_cast<double>(sequence.vertices), static_cast<double>(sequence.peak_edges), updates,
          static_cast<double>(sequence.degree_bound), 40 * updates};
}

}  // namespace dynlab::detail

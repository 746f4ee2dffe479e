#include "experiments/cli/run_tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "experiments/cli/profile_tables.hpp"
#include "experiments/core/memory.hpp"
#include "experiments/core/table.hpp"
#include "experiments/core/text.hpp"

namespace dynlab::detail {
namespace {

void print_times(const std::vector<Row>& rows) {
  std::map<Problem, double> fastest;
  for (const Row& row : rows) {
    if (row.first_failure() != nullptr) continue;
    double& best =
        fastest.try_emplace(row.variant->info.problem, *row.middle("/ns_per_update")).first->second;
    best = std::min(best, *row.middle("/ns_per_update"));
  }
  const std::size_t repeats = rows[0].records.size();
  print_section(
      repeats == 1 ? "Time and solution" : fmt::format("Time and solution (medians of {} repeats)", repeats),
      rows,
      {"lookahead", "ns/update", "vs fastest", "memory", "colors/edges", "repairs", "scanned/update",
       "verified"},
      [&](const Row& row, Cells& cells) {
        const double ns = *row.middle("/ns_per_update");
        cells.insert(cells.end(),
                     {shown_count(row.middle("/lookahead")), format_figure(ns),
                      fmt::format("{:.2f}x", ns / fastest[row.variant->info.problem]),
                      format_bytes(*row.middle("/memory_bytes")), shown_count(row.middle("/solution_size")),
                      shown_count(row.timed_work("repairs")),
                      shown(row.timed_work("neighbors_scanned"), *row.middle("/timed_updates")),
                      row.at("/verified") == true ? "yes" : "NO"});
      },
      true);
  for (const Row& row : rows) {
    if (row.middle("/work/budget_overruns") > 0.0) {
      fmt::print("  {} ({}) ran past its step budget, and finished those updates by scanning.\n",
                 row.variant->name(), row.variant->layout);
    }
  }
}

void print_latency(const std::vector<Row>& rows) {
  print_section("Latency of single updates, in ns (no lookahead)", rows, {"p50", "p99", "p99.9", "worst"},
                [](const Row& row, Cells& cells) {
                  for (const std::string key : {"p50", "p99", "p999", "max"}) {
                    cells.push_back(shown_count(row.middle("/latency/" + key)));
                  }
                });
}

}  // namespace

void print_run_tables(const std::vector<const Variant*>& variants, const std::vector<Json>& records,
                      bool line_use) {
  std::vector<Row> rows;
  Json profile;
  bool latency = false;
  for (const Variant* variant : variants) {
    Row& row = rows.emplace_back(Row{variant});
    for (const Json& record : records) {
      if (record["algorithm"] == variant->name() && record["layout"] == variant->layout)
        row.records.push_back(&record);
    }
    if (profile.is_null()) profile = row.at("/profile");
    latency = latency || !row.at("/latency").is_null();
  }
  const Json& input = records[0]["input"];
  const std::uint64_t warmup = input["warmup_updates"];
  fmt::print("{}: {} vertices, {} insertions, {} deletions, Δ = {}{}\n",
             printable(input["name"].get<std::string>()), with_commas(input["vertices"]),
             with_commas(input["inserts"]), with_commas(input["deletes"]), with_commas(input["degree_bound"]),
             warmup == 0 ? "" : "; the first " + with_commas(warmup) + " updates are not measured");
  print_times(rows);
  if (latency) print_latency(rows);
  if (!profile.is_null()) print_profile_tables(rows, profile["method"] == "sample", line_use);
}

}  // namespace dynlab::detail

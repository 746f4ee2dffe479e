#include "experiments/cli/run_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "experiments/cli/profile_tables.hpp"
#include "experiments/core/memory.hpp"
#include "experiments/core/table.hpp"
#include "experiments/core/text.hpp"
#include "experiments/run/noise_record.hpp"
#include "instrumentation/api/watch.hpp"

namespace dynlab::detail {
namespace {

// Over the repeats, or else over the passes of the only one.
std::string spread_of(const Row& row) {
  std::vector<double> times = row.values("/ns_per_update");
  if (row.records.size() == 1 && row.middle("/spread/lowest"))
    times = {*row.middle("/spread/lowest"), *row.middle("/spread/highest")};
  if (times.size() < 2) return "n/a";
  const auto [lowest, highest] = std::minmax_element(times.begin(), times.end());
  const double middle = *row.middle("/ns_per_update");
  return fmt::format("-{:.0f}%/+{:.0f}%", 100 * (1 - *lowest / middle), 100 * (*highest / middle - 1));
}

// That of the least precise repeat.
std::string precision_of(const Row& row) {
  const std::vector<double> achieved = row.values("/precision/achieved");
  const bool spent =
      std::any_of(row.records.begin(), row.records.end(), [](const Json* r) { return is_imprecise(*r); });
  return (achieved.size() < row.records.size()
              ? "n/a"
              : fmt::format("±{:.1f}%", 100 * *std::max_element(achieved.begin(), achieved.end()))) +
         (spent ? ", budget spent" : ", reached");
}

void print_pace_remark(const std::vector<Row>& rows) {
  std::set<double> paces;
  for (const Row& row : rows) {
    if (row.first_failure() == nullptr && !row.disturbed()) paces.insert(*row.middle("/pace_ns"));
  }
  if (paces.empty() || *paces.rbegin() <= kSamePace * *paces.begin()) return;
  fmt::print(
      "  The CPU's own speed differed by up to {:.1f} times between these rows. With --precision, runs wait "
      "for its full speed.\n",
      *paces.rbegin() / *paces.begin());
}

Figure settling_ns(const Row& row) {
  const Figure seconds = row.middle("/settle_seconds");
  return seconds ? Figure(1e9 * *seconds / *row.middle("/timed_updates")) : Figure();
}

double settled_ns(const Row& row) { return *row.middle("/ns_per_update") + settling_ns(row).value_or(0); }

void print_times(const std::vector<Row>& rows) {
  std::map<Problem, double> fastest;
  for (const Row& row : rows) {
    if (row.first_failure() != nullptr || row.disturbed()) continue;
    double& best = fastest.try_emplace(row.variant->info.problem, settled_ns(row)).first->second;
    best = std::min(best, settled_ns(row));
  }
  const std::size_t repeats = rows[0].records.size();
  const bool precision =
      std::any_of(rows.begin(), rows.end(), [](const Row& row) { return !row.at("/precision").is_null(); });
  Cells header{"lookahead", "ns/update",    "spread",  "+ settling",     "vs fastest",
               "memory",    "colors/edges", "repairs", "scanned/update", "verified",
               ""};
  if (precision) header.insert(header.begin() + 3, "precision");
  print_section(
      repeats == 1
          ? "Time and solution (median pass; the spread is to the fastest and the slowest)"
          : fmt::format(
                "Time and solution (medians of {} repeats; the spread is to the fastest and the slowest)",
                repeats),
      rows, header,
      [&](const Row& row, Cells& cells) {
        const double ns = *row.middle("/ns_per_update");
        cells.insert(cells.end(), {shown_count(row.middle("/lookahead")), format_figure(ns), spread_of(row)});
        if (precision) cells.push_back(precision_of(row));
        cells.insert(
            cells.end(),
            {shown(settling_ns(row)),
             row.disturbed() ? "n/a"
                             : fmt::format("{:.2f}x", settled_ns(row) / fastest[row.variant->info.problem]),
             format_bytes(*row.middle("/memory_bytes")), shown_count(row.middle("/solution_size")),
             shown_count(row.timed_work("repairs")),
             shown(row.timed_work("neighbors_scanned"), *row.middle("/timed_updates")),
             row.at("/verified") == true ? "yes" : "NO", row.mark()});
      },
      true);
  if (std::any_of(rows.begin(), rows.end(), [](const Row& row) { return row.first_failure() == nullptr; }))
    fmt::print(
        "  Settling is the work still put off at the end, in ns per update. It counts in \"vs fastest\" "
        "alone.\n");
  print_pace_remark(rows);
  for (const Row& row : rows) {
    if (row.middle("/work/budget_overruns") > 0.0) {
      fmt::print("  {} ({}) ran past its step budget, and finished those updates by scanning.\n",
                 row.variant->name(), row.variant->layout);
    }
  }
}

void print_latency(const std::vector<Row>& rows) {
  print_section("Latency of single updates, in ns (no lookahead)", rows, {"p50", "p99", "p99.9", "worst", ""},
                [](const Row& row, Cells& cells) {
                  for (const std::string key : {"p50", "p99", "p999", "max"}) {
                    cells.push_back(shown_count(row.middle("/latency/" + key)));
                  }
                  cells.push_back(row.mark());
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

#include "experiments/cli/run_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "experiments/core/memory.hpp"
#include "experiments/core/table.hpp"
#include "experiments/core/text.hpp"
#include "instrumentation/api/timing.hpp"

namespace dynlab::detail {
namespace {

using Cells = std::vector<std::string>;
using Figure = std::optional<double>;

// The repeats of one variant.
struct Row {
  const Variant* variant;
  std::vector<const Json*> records;

  const Json* first_failure() const {
    const auto found =
        std::find_if(records.begin(), records.end(), [](const Json* r) { return (*r)["status"] != "ok"; });
    return found == records.end() ? nullptr : *found;
  }

  /// The first value that is there.
  Json at(const std::string& path) const {
    const Json::json_pointer pointer(path);
    for (const Json* record : records) {
      if (record->contains(pointer) && !record->at(pointer).is_null()) return record->at(pointer);
    }
    return {};
  }

  Figure middle(const std::string& path) const {
    const Json::json_pointer pointer(path);
    std::vector<double> values;
    for (const Json* record : records) {
      if (record->contains(pointer) && record->at(pointer).is_number()) values.push_back(record->at(pointer));
    }
    return values.empty() ? Figure() : median(values);
  }

  /// Without the warm-up's, so that it covers the same updates as the time beside it.
  Figure timed_work(const std::string& counter) const {
    std::vector<double> values;
    for (const Json* record : records) {
      if (record->at("work").is_null()) continue;
      values.push_back(record->at("work").at(counter).get<double>() -
                       record->value("warmup_work", Json::object()).value(counter, 0.0));
    }
    return values.empty() ? Figure() : median(values);
  }

  Cells start() const { return {variant->name(), variant->layout}; }
};

const std::vector<std::pair<std::string, std::string>> kPhases{{"neighborhood", "neighborhood"},
                                                               {"neighborhood/rekey", "(re-keying)"},
                                                               {"hierarchy", "hierarchy"},
                                                               {"repair", "recolor/rematch"},
                                                               {"other", "other"}};

std::string shown(Figure figure, double divisor = 1) {
  return figure ? format_figure(*figure / divisor) : "n/a";
}
std::string shown_count(Figure figure) { return figure ? with_commas(std::llround(*figure)) : "n/a"; }

// Prints a title and a table with one line per finished row.
void print_section(const std::string& title, const std::vector<Row>& rows, const Cells& header,
                   const std::function<void(const Row&, Cells&)>& fill, bool show_failures = false) {
  Table table("llr");
  Cells names{"algorithm", "layout"};
  names.insert(names.end(), header.begin(), header.end());
  table.add(names);
  for (const Row& row : rows) {
    Cells cells = row.start();
    if (const Json* failure = row.first_failure()) {
      if (!show_failures) continue;
      cells.push_back(fmt::format("{}: {}", (*failure)["status"].get<std::string>(),
                                  (*failure)["reason"].get<std::string>()));
    } else {
      fill(row, cells);
    }
    table.add(cells);
  }
  fmt::print("\n{}\n", printable(title));
  table.print(2);
}

Cells with_phases(Cells before, const Cells& after = {}) {
  for (const auto& phase : kPhases) before.push_back(phase.second);
  before.insert(before.end(), after.begin(), after.end());
  return before;
}

void add_phases(const Row& row, const std::string& metric, Cells& cells,
                const std::function<std::string(const std::string& path)>& format) {
  for (const auto& phase : kPhases) {
    const std::string base = "/profile/phases/" + phase.first + "/";
    cells.push_back(row.at(base + "entered") == true ? format(base + metric) : "-");
  }
}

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

void print_time_shares(const std::vector<Row>& rows, const Json& profile) {
  const bool sampled = profile["method"] == "sample";
  print_section(
      sampled ? "Share of time, in % (timer samples; ± is the wider side of a 95% interval)"
              : "Share of time, in % (clock read at each scope, its cost taken off)",
      rows, with_phases({}, {"probe cost"}), [](const Row& row, Cells& cells) {
        add_phases(row, "time_share", cells, [&](const std::string& path) -> std::string {
          const Figure share = row.middle(path);
          if (!share) return "n/a";
          const Figure low = row.middle(path + "_interval/0");
          const Figure high = row.middle(path + "_interval/1");
          return fmt::format("{:.1f}", 100 * *share) +
                 (low ? fmt::format(" ±{:.1f}", 100 * std::max(*share - *low, *high - *share)) : "");
        });
        const Figure overhead = row.middle("/profile/overhead");
        cells.push_back(overhead ? fmt::format("{:+.0f}%", 100 * *overhead) : "n/a");
      });
}

std::string escaped(const std::string& name) { return (Json::json_pointer() / name).to_string().substr(1); }

void print_metrics(const std::vector<Row>& rows) {
  std::vector<std::string> split;  // those with phases get a table each, and the rest share one
  std::vector<std::string> whole;
  std::map<std::string, std::string> labels;
  std::map<std::string, std::set<std::string>> gaps;  // by reason
  for (const Row& row : rows) {
    const Json metrics = row.at("/profile/metrics");
    for (const auto& [name, about] : metrics.items()) {
      if (about.contains("missing")) gaps[about["missing"]].insert(name);
      if (about.contains("phases_missing")) gaps[about["phases_missing"]].insert(name + " by phase");
      if (name == "time_share" || about.contains("missing")) continue;
      labels[name] =
          about["source"] == "simulated"
              ? "SIMULATED"
              : fmt::format("{}: {}", about["source"].get<std::string>(), about.value("event", ""));
      auto& list = about.contains("phases_missing") ? whole : split;
      if (std::count(list.begin(), list.end(), name) == 0) list.push_back(name);
    }
  }
  std::erase_if(whole,
                [&](const std::string& name) { return std::count(split.begin(), split.end(), name) != 0; });

  for (const std::string& name : split) {
    print_section(fmt::format("{} per update ({})", name, labels[name]), rows, with_phases({"total"}),
                  [&](const Row& row, Cells& cells) {
                    const double updates = *row.middle("/timed_updates");
                    cells.push_back(shown(row.middle("/profile/total/" + escaped(name)), updates));
                    add_phases(row, escaped(name), cells,
                               [&](const auto& path) { return shown(row.middle(path), updates); });
                  });
  }
  if (!whole.empty()) {
    const auto is_ratio = [](const std::string& name) { return name.ends_with("_per_line"); };
    Cells header;
    std::set<std::string> sources;
    for (const std::string& name : whole) {
      header.push_back(is_ratio(name) ? name : name + "/update");
      sources.insert(labels[name]);
    }
    print_section(fmt::format("For the whole run ({})", fmt::join(sources, "; ")), rows, header,
                  [&](const Row& row, Cells& cells) {
                    for (const std::string& name : whole) {
                      cells.push_back(shown(row.middle("/profile/total/" + escaped(name)),
                                            is_ratio(name) ? 1 : *row.middle("/timed_updates")));
                    }
                  });
  }
  fmt::print("\n- marks a phase that was never entered. Re-keying is a part of neighborhood.\n");
  for (const auto& [reason, names] : gaps) {
    fmt::print("Not measured: {} ({}).\n", fmt::join(names, ", "), printable(reason));
  }
}

void print_simulation_notes(const std::vector<Row>& rows) {
  std::string model;
  std::size_t fitting = 0;
  for (const Row& row : rows) {
    const Json metrics = row.at("/profile/metrics");
    for (const auto& about : metrics) model = about.value("model", model);
    fitting += row.at("/profile/cache_model/working_set_fits") == true ? 1 : 0;
  }
  if (model.empty()) return;
  fmt::print(
      "SIMULATED figures come from callgrind with a stream prefetcher, on the cache model\n  {}.\n"
      "  Misses are not stalls: software prefetch and overlapping misses are not modeled.\n",
      model);
  if (fitting != 0) {
    fmt::print(
        "  The data of {} of the {} rows fit in that last level, so their misses there are all cold ones;\n"
        "  --cache-model scaled shrinks it in proportion to the input.\n",
        fitting, rows.size());
  }
}

}  // namespace

void print_run_tables(const std::vector<const Variant*>& variants, const std::vector<Json>& records) {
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
  if (profile.is_null()) return;
  print_time_shares(rows, profile);
  print_metrics(rows);
  print_simulation_notes(rows);
}

}  // namespace dynlab::detail

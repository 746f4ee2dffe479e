#include <fmt/format.h>

#include <algorithm>

#include "experiments/cli/commands.hpp"
#include "experiments/cli/examination.hpp"
#include "experiments/cli/steadiness.hpp"
#include "experiments/core/memory.hpp"
#include "experiments/core/table.hpp"
#include "experiments/core/text.hpp"
#include "instrumentation/simulator/simulator.hpp"

namespace dynlab::detail {
namespace {

constexpr double kLargeLeak = 0.1;

std::string text(const Json& value) { return value.is_string() ? value.get<std::string>() : "unknown"; }
std::string figure(const Json& value) { return value.is_number() ? format_figure(value) : "-"; }

void print_machine(const Json& machine) {
  const std::string huge_pages = text(machine["huge_pages"]);
  Table table("l");
  table.add({"CPU", fmt::format("{}, {} physical cores to use", text(machine["cpu"]),
                                machine["physical_cores"].get<int>())});
  table.add({"events", "from the table's rows for the family: " + text(machine["cpu_family"])});
  table.add({"memory", format_bytes(machine["available_bytes"]) + " available"});
  table.add({"huge pages", huge_pages + (huge_pages == "never" ? ", which slows the tuned layout" : "")});
  table.add({"allocator", printable(text(machine["allocator"]))});
  table.add({"vector search", text(machine["vector"])});
  table.add({"build", fmt::format("{}, {}, commit {}", text(machine["compiler"]), text(machine["build"]),
                                  text(machine["commit"]))});
  fmt::print("Machine\n");
  table.print(2);
}

void print_steadiness(const Json& found) {
  const auto percent = [](const Json& share) {
    return share.is_number() ? fmt::format("{:.1f}%", 100 * share.get<double>()) : "not measured";
  };
  Table table("l");
  table.add({"disturbed passes",
             fmt::format("{} of {}", found["disturbed_passes"].get<int>(), found["passes"].get<int>())});
  table.add({"time lost", fmt::format("{}; waiting to run: {}, steal: {}", percent(found["lost_share"]),
                                      percent(found["waiting_share"]), percent(found["steal_share"]))});
  table.add(
      {"CPU speed",
       fmt::format(
           "{} of the passes below full speed; the slowest tenth took {:.2f} times as long as the fastest",
           percent(found["slowed_share"]), found["speed_spread"].get<double>())});
  table.add({"load average", figure(found["load_average"])});
  table.add({"governor", found["governor"].is_string() ? text(found["governor"]) : "none to be seen"});
  table.add({"sibling thread", found["sibling_busy_share"].is_number()
                                   ? percent(found["sibling_busy_share"]) + " busy"
                                   : "none to be seen"});
  fmt::print("\nSteadiness of CPU {}, over {:.0f} s: {}\n", found["cpu"].get<int>(),
             found["seconds"].get<double>(), found["steady"] == true ? "steady" : "NOT STEADY");
  table.print(2);
  for (const Json& cause : found["causes"])
    fmt::print("  {}: {}\n    Fix: {}\n", text(cause["cause"]), printable(text(cause["seen"])),
               text(cause["fix"]));
}

void print_source(const char* name, const Json& source) {
  fmt::print("\nSource {}\n", name);
  if (source.contains("problem")) return fmt::print("  no: {}\n", text(source["problem"]));
  Table table("l");
  for (const auto& [metric, about] : source["metrics"].items()) {
    if (about.contains("missing")) {
      table.add({metric, "no", text(about["missing"])});
      continue;
    }
    table.add({metric, "yes", text(about["event"]) + ": " + text(about["counts"])});
    for (const Json& tried : about["tried"]) {
      if (tried.contains("problem"))
        table.add({"", "", text(tried["event"]) + ": " + text(tried["problem"])});
    }
    if (about["precise"] == true) table.add({"", "", "can be sampled as a precise event"});
    if (about.contains("cannot_sample")) table.add({"", "", "so it is always split by exact"});
  }
  table.print(2);
}

void print_simulator(const std::string& wanted, const Json& found) {
  fmt::print("\nSource simulated\n");
  if (found.contains("problem"))
    return fmt::print("  no: {} (on Debian: sudo apt-get install valgrind)\n", text(found["problem"]));
  fmt::print("  yes: {}\n  `--simulator {}` uses: {}, since {}\n", text(found["valgrind"]), wanted,
             text(found["simulator"]), printable(text(found["why"])));
  if (found["simulator"] == kCallgrind) {
    fmt::print("  callgrind takes a pass per phase, and gives no TLB, branches, structures or miss curve\n");
  }
}

void print_advice(const Json& advice) {
  if (!advice.empty()) fmt::print("\nAdvice\n");
  for (const Json& line : advice) fmt::print("  {}\n", text(line));
}

void print_choice(const Json& choice) {
  fmt::print(
      "\n`--counters {}` uses: {}{}\n", text(choice["counters"]), text(choice["source"]),
      choice["filled_from_simulator"] == true ? ", and the simulator for the metrics that it lacks" : "");
}

void print_checks(const Json& checks) {
  Table table("lllrrrl");
  table.add({"kernel", "figure", "source", "expected", "accepted", "measured", "verdict"});
  for (const Json& check : checks) {
    table.add({text(check["kernel"]), text(check["figure"]), text(check["source"]), figure(check["expected"]),
               figure(check["lowest"]) + " to " + figure(check["highest"]), figure(check["measured"]),
               text(check["verdict"]) + (check.contains("missing") ? ": " + text(check["missing"]) : "")});
  }
  fmt::print("\nSelf-test, on kernels whose answer is known\n");
  table.print(2);
}

void print_leaks(const Json& leaks) {
  fmt::print("\nLeak: of the misses of a short phase, those charged to what follows it (0% is right)\n");
  if (leaks.empty()) return fmt::print("  not measured: no cache event counts\n");
  Table table("llrl");
  table.add({"metric", "method", "leak", ""});
  bool large = false;
  for (const Json& leak : leaks) {
    const bool known = leak["share"].is_number();
    large = large || (known && leak["share"] > kLargeLeak);
    table.add({text(leak["metric"]), text(leak["method"]) + (leak["precise"] == true ? ", precise" : ""),
               known ? fmt::format("{:.1f}%", 100 * leak["share"].get<double>()) : "-",
               known ? "" : "not measured: " + text(leak["missing"])});
  }
  table.print(2);
  if (large) {
    fmt::print(
        "  A leak above {:.0f}% moves misses from short phases to the next. Prefer the --method that leaks "
        "less.\n",
        100 * kLargeLeak);
  }
}

void print_beside_simulator(const Json& run) {
  if (run.contains("missing"))
    return fmt::print("\nBeside the simulator\n  not measured: {}\n", printable(text(run["missing"])));
  Table table("lr");
  table.add({"per update", "hardware", "SIMULATED", "ratio"});
  for (const auto& [metric, counts] : run["per_update"].items()) {
    const bool both = counts["hardware"].is_number() && counts["simulated"] > 0;
    table.add({metric, figure(counts["hardware"]), figure(counts["simulated"]),
               both ? figure(counts["hardware"].get<double>() / counts["simulated"].get<double>()) : "-"});
  }
  fmt::print("\nBeside the simulator: {} ({}) on {}\n", text(run["algorithm"]), text(run["layout"]),
             text(run["input"]));
  table.print(2);
  fmt::print(
      "  SIMULATED by {} on the cache model {}.\n"
      "  Instructions should agree. Misses differ with the prefetchers, and with what each event counts.\n",
      text(run["simulator"]), text(run["model"]));
}

// Each part is printed as soon as it is known, since the later ones take a while.
void examine(const Registry& registry, const ProfileSettings& settings, bool print, Json& found) {
  const auto put = [&](Json& place, Json part, const auto& printer) {
    place = std::move(part);
    if (print) printer(place);
    std::fflush(stdout);
  };
  put(found["machine"], examine_machine(), print_machine);
  put(found["steadiness"], examine_steadiness(), print_steadiness);
  for (const char* name : {"papi", "perf"})
    put(found["sources"][name], examine_source(name), [&](const Json& part) { print_source(name, part); });
  put(found["sources"]["simulated"], examine_simulator(settings.simulator),
      [&](const Json& part) { print_simulator(settings.simulator, part); });
  const Json advice = advice_for(found["sources"]);
  put(found["advice"], advice, print_advice);

  const Profiler profiler({.counters = settings.options.counters, .method = "exact"});
  const std::string& source = profiler.source();
  const bool hardware = source == "papi" || source == "perf";
  put(found["choice"],
      {{"counters", settings.options.counters},
       {"source", source},
       {"passed_over", profiler.passed_over()},
       {"filled_from_simulator", hardware && profiler.simulates()}},
      print_choice);
  put(found["self_test"], self_checks(source, settings.simulator), print_checks);
  if (!hardware) return;
  put(found["leaks"], leaks_of(source), print_leaks);
  put(found["beside_simulator"], beside_simulator(registry, source, settings.simulator),
      print_beside_simulator);
}

}  // namespace

int doctor_command(const Registry& registry, const ProfileSettings& settings, bool json) {
  check(settings);
  Json found;
  try {
    examine(registry, settings, !json, found);
  } catch (const std::exception& error) {
    found["error"] = error.what();  // a bug report needs the rest all the more
    if (json) fmt::print("{}\n", dump(found));
    throw;
  }
  if (json) fmt::print("{}\n", dump(found));
  const Json& checks = found["self_test"];
  return std::any_of(checks.begin(), checks.end(), [](const Json& c) { return c["verdict"] == "WRONG"; }) ? 1
                                                                                                          : 0;
}

}  // namespace dynlab::detail

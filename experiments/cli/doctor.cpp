#include <fmt/core.h>

#include <algorithm>

#include "experiments/cli/commands.hpp"
#include "experiments/core/memory.hpp"
#include "experiments/core/table.hpp"
#include "experiments/core/text.hpp"
#include "experiments/run/passes.hpp"
#include "experiments/run/provenance.hpp"
#include "experiments/run/record.hpp"
#include "instrumentation/api/diagnosis.hpp"
#include "instrumentation/api/simulation.hpp"
#include "instrumentation/api/system.hpp"

namespace dynlab::detail {
namespace {

void print_machine() {
  const Json machine = provenance();
  const auto text = [&](const char* key) {
    return machine[key].is_string() ? machine[key].get<std::string>() : "unknown";
  };
  Table table("l");
  table.add({"CPU", fmt::format("{}, {} physical cores to use", text("cpu"), physical_cores().size())});
  table.add({"memory", format_bytes(static_cast<double>(available_memory())) + " available"});
  table.add({"huge pages",
             text("huge_pages") + (text("huge_pages") == "never" ? ", which slows the tuned layout" : "")});
  table.add({"vector search", text("vector")});
  table.add({"build", fmt::format("{}, {}, commit {}", text("compiler"), text("build"), text("commit"))});
  fmt::print("Machine\n");
  table.print(2);
}

// Returns whether a hardware event counts.
bool print_source(const char* name) {
  fmt::print("\nSource {}\n", name);
  try {
    const std::vector<PlannedEvent> events = try_source(name);
    if (std::all_of(events.begin(), events.end(),
                    [&](const auto& e) { return e.event.empty() && e.missing == events[0].missing; })) {
      throw Unavailable(events[0].missing);
    }
    Table table("l");
    for (const PlannedEvent& event : events) {
      table.add({event.metric, event.event.empty() ? "no" : "yes",
                 event.event.empty() ? event.missing : event.native});
    }
    table.print(2);
    return std::any_of(events.begin(), events.end(),
                       [](const auto& e) { return e.hardware && !e.event.empty(); });
  } catch (const Unavailable& error) {
    fmt::print("  no: {}\n", error.what());
    return false;
  }
}

void print_simulator(const std::string& wanted) {
  fmt::print("\nSource simulated\n");
  try {
    fmt::print("  yes: {}\n", valgrind_version());
  } catch (const Unavailable& error) {
    fmt::print("  no: {} (on Debian: sudo apt-get install valgrind)\n", error.what());
    return;
  }
  const auto [name, why] = choose_simulator(wanted);
  fmt::print("  `--simulator {}` uses: {}, since {}\n", wanted, name, printable(why));
  if (name == kCallgrind) {
    fmt::print("  callgrind takes a pass per phase, and gives no TLB, branches, structures or miss curve\n");
  }
}

void print_fix(bool papi, bool perf) {
  if (papi) return;
  fmt::print("\nTo get {}\n", perf ? "PAPI's further events" : "hardware counters");
  if (perf) {
    fmt::print("  This PAPI does not know the CPU. Build dynlab against a newer one.\n");
    return;
  }
  if (!paranoid_hint().empty()) fmt::print("  {}\n", paranoid_hint());
  fmt::print(
      "  In a virtual machine, the host must pass the PMU through (KVM: -cpu host; in a cloud, an instance\n"
      "  type with a PMU, or bare metal). In a container, allow perf_event_open (docker: --cap-add "
      "PERFMON).\n");
}

}  // namespace

int doctor_command(const ProfileSettings& settings) {
  const std::string& counters = settings.options.counters;
  check(settings);
  print_machine();
  const bool papi = print_source("papi");
  const bool perf = print_source("perf");
  print_simulator(settings.simulator);
  print_fix(papi, perf);

  const std::string source = Profiler({.counters = counters}).source();
  fmt::print("\n`--counters {}` uses: {}\n\nSelf-test, on kernels whose answer is known\n", counters, source);
  std::fflush(stdout);
  Table table("lllrrrl");
  table.add({"kernel", "figure", "source", "expected", "accepted", "measured", "verdict"});
  int code = 0;
  for (const SelfCheck& check : self_test(source, kSimulateArgument, settings.simulator)) {
    table.add({check.kernel, check.metric, check.source, format_figure(check.expected),
               format_figure(check.lowest) + " to " + format_figure(check.highest),
               check.measured ? format_figure(*check.measured) : "-",
               !check.measured ? "not measured: " + check.missing
               : check.wrong() ? "WRONG"
                               : "ok"});
    if (check.wrong()) code = 1;
  }
  table.print(2);
  return code;
}

}  // namespace dynlab::detail

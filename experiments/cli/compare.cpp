#include <fmt/format.h>

#include <algorithm>

#include "experiments/cli/commands.hpp"
#include "experiments/cli/pairing.hpp"
#include "experiments/core/error.hpp"
#include "experiments/core/table.hpp"
#include "experiments/core/text.hpp"
#include "experiments/run/record.hpp"

namespace dynlab::detail {
namespace {

double parse_limit(const std::string& text) {
  if (!text.ends_with('%')) throw UsageError("--fail-above takes a percentage, such as 5%");
  const double percent = parse_number(text.substr(0, text.size() - 1), "--fail-above");
  if (percent < 0) throw UsageError("--fail-above must not be negative");
  return 1 + percent / 100;
}

}  // namespace

int compare_command(const CompareCommand& command) {
  const bool judging = !command.fail_above.empty();
  const double limit = judging ? parse_limit(command.fail_above) : 0;
  const auto [comparisons, notes, incomplete] = pair_records(command.before, command.after, command.metrics);
  for (const std::string& note : notes) print_note(note);
  int code = 0;
  if (judging && incomplete) {
    print_note("--fail-above does not pass while such runs are left out");
    code = 1;
    if (comparisons.empty()) return code;
  }
  if (comparisons.empty()) {
    throw UsageError("A and B have no figure in common (same input, algorithm, layout and lookahead)");
  }
  if (judging && code == 0 &&
      std::none_of(comparisons.begin(), comparisons.end(), [](const auto& c) { return c.proven_ratio(); })) {
    throw UsageError(
        "--fail-above has nothing to judge: it needs simulated counts, or two repeats or more under the same "
        "conditions");
  }

  Table table("llrllrrll");
  table.add({"algorithm", "layout", "lookahead", "metric", "source", "inputs", "B/A", "95% interval", ""});
  for (const Comparison& comparison : comparisons) {
    const auto& [subject, series, inputs, ratio, same_conditions, across_simulators] = comparison;
    const double allowed = across_simulators ? std::max(limit, 1 + kSimulatorsDiffer) : limit;
    const bool regressed = judging && comparison.proven_ratio() > allowed + 1e-12;
    if (regressed) code = 1;
    const std::string interval =
        across_simulators              ? "two simulators"
        : series.source == "simulated" ? "exact"
        : ratio.interval ? fmt::format("{:.3f} to {:.3f}", ratio.interval->first, ratio.interval->second)
                         : "none: one repeat";
    table.add({subject.algorithm, subject.layout, std::to_string(subject.lookahead), series.metric,
               series.source, std::to_string(inputs), fmt::format("{:.3f}", ratio.value), interval,
               regressed         ? "REGRESSION"
               : same_conditions ? ""
                                 : "other conditions"});
    if (!command.json) continue;
    fmt::print("{}\n", dump({{"algorithm", subject.algorithm},
                             {"layout", subject.layout},
                             {"lookahead", subject.lookahead},
                             {"metric", series.metric},
                             {"source", series.source},
                             {"inputs", inputs},
                             {"ratio", ratio.value},
                             {"interval", ratio.interval ? Json(*ratio.interval) : Json()},
                             {"same_conditions", same_conditions},
                             {"across_simulators", across_simulators},
                             {"judged", judging && comparison.proven_ratio()},
                             {"regression", regressed}}));
  }
  if (!command.json) table.print();
  return code;
}

}  // namespace dynlab::detail

#include "experiments/run/run.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "experiments/core/error.hpp"
#include "experiments/core/text.hpp"

namespace dynlab::detail {
namespace {

Config config_for(const Sequence& sequence, const Variant& variant, const RunSettings& settings) {
  // An adaptive sequence hurts its target only under the coins that it was made against.
  const bool is_target = sequence.target && sequence.target->algorithm == variant.info.name;
  return {sequence.vertices, sequence.degree_bound,
          is_target ? sequence.target->seed : derive_seed(settings.seed, "algorithm", settings.repeat)};
}

RunSettings fitted(RunSettings settings, const Variant& variant) {
  if (!variant.prefetches) settings.lookahead = 0;
  return settings;
}

}  // namespace

Run::Run(const Input& input, const Variant& variant, const RunSettings& settings, bool profiled)
    : input(input),
      variant(variant),
      settings(fitted(settings, variant)),
      config(config_for(input.sequence, variant, settings)),
      profiled(profiled),
      budget(settings.time_limit) {}

void Run::attempt(const std::function<void()>& stage) {
  try {
    stage();
  } catch (const std::bad_alloc&) {
    status = Status::memory_limit;
    if (reason.empty()) reason = "ran out of memory";
  } catch (const std::exception& error) {
    status = Status::failed;
    reason = error.what();
  }
}

Pass Run::pass() const {
  return {variant,
          config,
          input.history,
          input.sequence.warmup_updates,
          settings.lookahead,
          budget.is_limited() ? &budget : nullptr};
}

double parse_precision(const std::string& text, std::string_view what) {
  const double precision = parse_percentage(text, what);
  if (precision <= 0) throw UsageError(std::string(what) + " must be above 0%");
  return precision;
}

std::string hang_reason(const RunSettings& settings) {
  return fmt::format("an update, or the constructor, had not returned long after the limit of {} s",
                     settings.time_limit.value_or(0));
}

double estimated_bytes(const Variant& variant, const InputSize& size) {
  constexpr double kBytesPerVertex = 800;   // with the snapshots
  constexpr double kFirstPages = 24 << 20;  // each tuned arena and array rounds up to a huge page
  const Config config{static_cast<Vertex>(size.vertices), static_cast<Vertex>(size.max_degree)};
  // Containers outlive their edges for a while, so some room goes with the number of updates.
  const double edges = std::min(size.updates, 2 * size.peak_edges);
  return kFirstPages + variant.fixed_bytes(config) + kBytesPerVertex * size.vertices +
         variant.info.bytes_per_edge * edges;
}

double simulation_bytes(double run_bytes, double updates) {
  constexpr double kValgrind = 128 << 20;
  return kValgrind + 1.25 * run_bytes +
         2 * sizeof(Update) * updates;  // the job's file, and the subject's copy
}

}  // namespace dynlab::detail

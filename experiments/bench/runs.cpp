#include "experiments/bench/runs.hpp"

#include <fmt/format.h>

#include "experiments/run/registry.hpp"
#include "experiments/run/verification.hpp"

namespace dynlab::detail::bench {

std::vector<const Variant*> variants(const std::vector<std::string>& names, const char* layout) {
  static const Registry registry = builtin_algorithms();
  return select(registry, names, {layout});
}

const Variant& paper_twin(const Variant& tuned) { return *variants({tuned.name()}, "paper").front(); }

Timing timing_of(const Input& input, const Variant& variant, int repeat, std::size_t lookahead) {
  Run run(input, variant, {.repeat = static_cast<std::uint64_t>(repeat), .lookahead = lookahead});
  measure(run);
  verify(run);
  if (run.status == Status::ok) return *run.timing;
  throw std::runtime_error(
      fmt::format("{} ({}) on {}: {}", variant.name(), variant.layout, input.sequence.name, run.reason));
}

double ns_per_update(const Input& input, const Variant& variant, int repeat, std::size_t lookahead) {
  return timing_of(input, variant, repeat, lookahead).ns() / input.sequence.timed_updates();
}

}  // namespace dynlab::detail::bench

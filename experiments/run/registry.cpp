#include "experiments/run/registry.hpp"

#include <algorithm>
#include <cctype>
#include <stdexcept>

#include <dynlab/algorithms.hpp>
#include <dynlab/layout/paper.hpp>

#include "experiments/core/error.hpp"
#include "experiments/core/text.hpp"

namespace dynlab {

namespace {

const std::vector<std::string> kGroups{"all", "coloring", "matching", "extra"};

bool is_selected(const AlgorithmInfo& info, const std::string& name) {
  const bool standard = info.group == Group::paper || info.group == Group::user;
  return name == detail::lowercase(info.name) || (name == "extra" && info.group == Group::extra) ||
         (standard && (name == "all" || name == detail::problem_name(info.problem)));
}

template <class Layout, template <class, class> class... Algorithm>
std::vector<detail::Variant> builtin_variants(detail::AlgorithmList<Algorithm...>) {
  std::vector<detail::Variant> variants(sizeof...(Algorithm), {.layout = std::string(Layout::kName)});
  detail::fill_in_builtins<Layout, MarkProbe>(variants);
  detail::fill_in_builtins<Layout, HookProbe>(variants);
  if constexpr (!detail::kMarksStandIn) {
    detail::fill_in_builtins<Layout, NoProbe>(variants);
    detail::fill_in_builtins<Layout, detail::SimulatorProbe>(variants);
  }
  return variants;
}

}  // namespace

void Registry::add(detail::Variant variant) {
  const std::string name = detail::lowercase(variant.info.name);
  const bool plain = !name.empty() && std::all_of(name.begin(), name.end(), [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '_' || c == '-';
  });
  const bool taken = std::any_of(variants_.begin(), variants_.end(), [&](const detail::Variant& other) {
    return detail::lowercase(other.info.name) == name &&
           (other.layout == variant.layout || other.layout == "own" || variant.layout == "own");
  });
  if (!plain || taken || std::count(kGroups.begin(), kGroups.end(), name) != 0) {
    throw std::invalid_argument("the algorithm name '" + variant.name() +
                                "' is taken, or is not made of letters, digits, _ and -");
  }
  variants_.push_back(std::move(variant));
}

Registry builtin_algorithms() {
  const auto paper = builtin_variants<Paper>(detail::Algorithms{});
  const auto tuned = builtin_variants<Tuned>(detail::Algorithms{});
  Registry registry;
  for (std::size_t i = 0; i < paper.size(); ++i) {
    registry.add(paper[i]);
    registry.add(tuned[i]);
  }
  return registry;
}

namespace detail {

const char* problem_name(Problem problem) {
  return problem == Problem::coloring ? "coloring" : problem == Problem::matching ? "matching" : "graph";
}

std::vector<const Variant*> select(const Registry& registry, const std::vector<std::string>& names,
                                   const std::string& layout) {
  if (layout != "paper" && layout != "tuned" && layout != "both") {
    throw UsageError(unknown_name("layout", layout, {"paper", "tuned", "both"}));
  }
  if (names.empty()) throw UsageError("no algorithm is named");
  std::vector<const Variant*> selected;
  for (const std::string& name : names) {
    bool known = false;
    std::vector<std::string> valid = kGroups;
    for (const Variant& variant : registry.variants()) {
      if (valid.back() != variant.info.name) valid.push_back(variant.name());
      if (!is_selected(variant.info, lowercase(name))) continue;
      known = true;
      const bool wanted = layout == "both" || variant.layout == layout || variant.layout == "own";
      if (wanted && std::count(selected.begin(), selected.end(), &variant) == 0) selected.push_back(&variant);
    }
    if (!known) throw UsageError(unknown_name("algorithm", name, valid));
  }
  return selected;
}

}  // namespace detail
}  // namespace dynlab

// The whole dynlab command line, for a program that adds algorithms, problems or layouts of its own. See
// docs/extending.md.
#pragma once

#include <dynlab/algorithms.hpp>
#include <dynlab/layout/paper.hpp>
#include <dynlab/layout/tuned.hpp>
#include <dynlab/main.hpp>

namespace dynlab {

/// Adds `template <class Layout, class Probe> class Algorithm` in `paper`, in `tuned` and in any further
/// layouts.
template <template <class, class> class Algorithm, DataLayout... Further>
void add_algorithm(Registry& registry) {
  const auto add = [&]<class L>(std::type_identity<L>) {
    registry.add(detail::variant_of<Algorithm, L, NoProbe, MarkProbe, HookProbe>());
  };
  add(std::type_identity<Paper>{});
  add(std::type_identity<Tuned>{});
  (add(std::type_identity<Further>{}), ...);
}

/// Adds `template <class Probe> class Algorithm`, which brings its own containers. Its layout is "own".
template <template <class> class Algorithm>
void add_standalone_algorithm(Registry& registry) {
  detail::Variant variant{.layout = detail::kOwnLayout};
  detail::fill_in<Algorithm<NoProbe>, NoProbe>(variant);
  detail::fill_in<Algorithm<MarkProbe>, MarkProbe>(variant);
  detail::fill_in<Algorithm<HookProbe>, HookProbe>(variant);
  registry.add(variant);
}

/// Adds these built-in algorithms in the layout, or all of them if none is named. They get the probes that
/// they have in `paper` and `tuned`, so that the layout is all that differs.
template <DataLayout Layout, template <class, class> class... Algorithm>
void add_layout(Registry& registry, const std::string& summary = "") {
  registry.layout_summaries[std::string(Layout::kName)] = summary;
  const auto add = [&]<template <class, class> class... Chosen>(detail::AlgorithmList<Chosen...>) {
    (registry.add(detail::variant_of<Chosen, Layout, NoProbe, MarkProbe, detail::LeanHookProbe,
                                     detail::SimulatorProbe>()),
     ...);
  };
  add(std::conditional_t<sizeof...(Algorithm) == 0, detail::Algorithms,
                         detail::AlgorithmList<Algorithm...>>{});
}

}  // namespace dynlab

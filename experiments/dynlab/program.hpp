// The whole dynlab command line, for a program that adds algorithms of its own. See docs/extending.md.
#pragma once

#include <vector>

#include <dynlab/instance.hpp>
#include <dynlab/layout/paper.hpp>
#include <dynlab/layout/tuned.hpp>
#include <dynlab/main.hpp>

namespace dynlab {
namespace detail {

template <template <class, class> class Algorithm, class Names>
void add_in_both_layouts(Registry& registry) {
  const auto add = [&]<class L>(L) {
    registry.add(make_variant<Algorithm<L, NoProbe>, Algorithm<L, MarkProbe>, Algorithm<L, HookProbe>,
                              Algorithm<L, SimulatorProbe>, Names>(L::kName));
  };
  add(Paper{});
  add(Tuned{});
}

}  // namespace detail

/// Adds `template <class Layout, class Probe> class Algorithm`, in both layouts.
template <template <class, class> class Algorithm>
void add_algorithm(Registry& registry) {
  detail::add_in_both_layouts<Algorithm, detail::OwnNames>(registry);
}

/// Adds `template <class Probe> class Algorithm`, which brings its own containers. Its layout is "own".
template <template <class> class Algorithm>
void add_standalone_algorithm(Registry& registry) {
  registry.add(detail::make_variant<Algorithm<NoProbe>, Algorithm<MarkProbe>, Algorithm<HookProbe>,
                                    Algorithm<detail::SimulatorProbe>>("own"));
}

}  // namespace dynlab

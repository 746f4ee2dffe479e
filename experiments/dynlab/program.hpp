// The whole dynlab command line, for a program that adds algorithms of its own. See docs/extending.md.
#pragma once

#include <vector>

#include <dynlab/instance.hpp>
#include <dynlab/layout/paper.hpp>
#include <dynlab/layout/tuned.hpp>
#include <dynlab/main.hpp>

namespace dynlab {

/// Adds `template <class Layout, class Probe> class Algorithm`, in both layouts.
template <template <class, class> class Algorithm>
void add_algorithm(Registry& registry) {
  const auto add = [&]<class L>(L) {
    detail::Variant variant{.layout = std::string(L::kName)};
    detail::for_each_probe(
        [&]<class P>(std::type_identity<P>) { detail::fill_in<Algorithm<L, P>, P>(variant); });
    registry.add(variant);
  };
  add(Paper{});
  add(Tuned{});
}

/// Adds `template <class Probe> class Algorithm`, which brings its own containers. Its layout is "own".
template <template <class> class Algorithm>
void add_standalone_algorithm(Registry& registry) {
  detail::Variant variant{.layout = "own"};
  detail::for_each_probe([&]<class P>(std::type_identity<P>) { detail::fill_in<Algorithm<P>, P>(variant); });
  registry.add(variant);
}

}  // namespace dynlab

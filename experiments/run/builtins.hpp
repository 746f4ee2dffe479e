// Compiles the built-in algorithms. CMake writes a source file for each layout and probe.
#pragma once

#include <dynlab/algorithms.hpp>

#include "experiments/run/builtin_structures.hpp"
#include "experiments/run/registry.hpp"
#include "instrumentation/api/hooks.hpp"

namespace dynlab::detail {

template <template <class, class> class Algorithm, class Layout, class Probe>
void fill_in_builtin(Variant& variant) {
  if constexpr (std::is_same_v<Probe, HookProbe>) {
    variant.hooked = [](const Config& config, HookProbe) {
      return make_instance<Algorithm<Layout, LeanHookProbe>, LeanHookProbe, StructureNames>(config, {});
    };
  } else {
    fill_in<Algorithm<Layout, Probe>, Probe, StructureNames>(variant);
  }
  if constexpr (kMarksStandIn && std::is_same_v<Probe, MarkProbe>) {
    describe_algorithm<Algorithm<Layout, Probe>>(variant);
    variant.off = [](const Config& config, NoProbe) {
      return make_instance<Algorithm<Layout, Probe>, Probe, StructureNames>(config, {});
    };
  }
}

template <class Layout, class Probe>
void fill_in_builtins(std::span<Variant> variants) {
  [variant =
       variants.begin()]<template <class, class> class... Algorithm>(AlgorithmList<Algorithm...>) mutable {
    (fill_in_builtin<Algorithm, Layout, Probe>(*variant++), ...);
  }(Algorithms{});
}

}  // namespace dynlab::detail

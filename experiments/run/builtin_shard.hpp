// The built-in algorithms are compiled in shards. CMake writes a source file for each shard, layout and
// probe.
#pragma once

#include <dynlab/algorithms.hpp>

#include "experiments/run/builtin_structures.hpp"
#include "experiments/run/registry.hpp"
#include "instrumentation/api/hooks.hpp"

namespace dynlab::detail {

template <bool InShard, template <class, class> class Algorithm, class Layout, class Probe>
void fill_in_if(Variant& variant) {
  if constexpr (InShard && std::is_same_v<Probe, HookProbe>) {
    variant.hooked = [](const Config& config, HookProbe) {
      return make_instance<Algorithm<Layout, LeanHookProbe>, LeanHookProbe, StructureNames>(config, {});
    };
  } else if constexpr (InShard) {
    fill_in<Algorithm<Layout, Probe>, Probe, StructureNames>(variant);
  }
}

template <std::size_t Shard, class Layout, class Probe>
void fill_in_shard(std::span<Variant> variants) {
  [&]<template <class, class> class... Algorithm>(AlgorithmList<Algorithm...>) {
    [&]<std::size_t... Index>(std::index_sequence<Index...>) {
      (fill_in_if<Index * DYNLAB_SHARDS / sizeof...(Index) == Shard, Algorithm, Layout, Probe>(
           variants[Index]),
       ...);
    }
    (std::make_index_sequence<sizeof...(Algorithm)>{});
  }(Algorithms{});
}

}  // namespace dynlab::detail

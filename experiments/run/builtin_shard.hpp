// The built-in algorithms are compiled in shards, side by side. CMake writes one source file for each.
#pragma once

#include <dynlab/algorithms.hpp>
#include <dynlab/program.hpp>

#include "experiments/run/builtin_structures.hpp"
#include "experiments/run/registry.hpp"

namespace dynlab::detail {

template <std::size_t Shard, std::size_t Index, std::size_t Count, template <class, class> class Algorithm>
void add_if_in_shard(Registry& registry) {
  if constexpr (Index * DYNLAB_SHARDS / Count == Shard)
    add_in_both_layouts<Algorithm, StructureNames>(registry);
}

template <std::size_t Shard>
void add_shard(Registry& registry) {
  [&]<template <class, class> class... Algorithm>(AlgorithmList<Algorithm...>) {
    [&]<std::size_t... Index>(std::index_sequence<Index...>) {
      (add_if_in_shard<Shard, Index, sizeof...(Index), Algorithm>(registry), ...);
    }
    (std::make_index_sequence<sizeof...(Algorithm)>{});
  }(Algorithms{});
}

}  // namespace dynlab::detail

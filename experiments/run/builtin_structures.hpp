// What each built-in algorithm calls its data. It stands here so that their headers need not know of it.
#pragma once

#include <dynlab/algorithms.hpp>
#include <dynlab/instance.hpp>
#include <dynlab/structures.hpp>

namespace dynlab::detail {

struct StructureNames : private Structures {
  using Probe = SimulatorProbe;

  template <class L, class P>
  static void of(const RecurseCol<L, P>& a) {
    name("colors", a.color_);
    name("neighbors", a.neighbors_);
    name("clash stack", a.clashes_);
    name("colors seen", a.scan_);
  }

  template <class L, class P>
  static void of(const CountCol<L, P>& a) {
    name("colors", a.color_);
    name("neighbors", a.neighbors_);
    name("color counts", a.counts_);
  }

  template <class L, class P>
  static void of(const RandRCol<L, P>& a) {
    name("colors and ranks", a.node_);
    name("visit marks", a.mark_);
    name("recoloring times", a.stamp_);
    name("lower neighbors", a.lower_);
    name("higher neighbors", a.higher_);
    name("color counts", a.palettes_);
    name("color tally", a.tally_);
    name("work lists", a.visited_, a.unvisited_, a.candidates_);
  }

  template <class L, class P>
  static void of(const HierCol<L, P>& a) {
    name("colors and levels", a.node_);
    name("recoloring times", a.stamp_);
    name_filed("down-neighbors", "up-neighbors", a.neighbors_);
    name("color counts", a.palettes_);
    name("color tally", a.tally_);
  }

  template <class L, class P>
  static void of(const ScanCol<L, P>& a) {
    name("colors", a.color_);
    name("neighbors", a.neighbors_);
    name("colors seen", a.scan_);
  }

  template <class L, class P>
  static void of(const TrivialMatch<L, P>& a) {
    name("mates", a.mates_);
    name("neighbors", a.neighbors_);
  }

  template <class L, class P>
  static void of(const Hier1Match<L, P>& a) {
    name("mates", a.mates_);
    name("levels", a.level_);
    name("owned edges", a.owned_);
    name("work lists", a.affected_);
  }

  template <class L, class P>
  static void of(const Hier2Match<L, P>& a) {
    name("mates", a.mates_);
    of(a.graph_);
    name("work lists", a.pending_);
  }

  template <class L, class P>
  static void of(const HierLogMatch<L, P>& a) {
    name("mates", a.mates_);
    name("degrees", a.degree_);
    of(a.graph_);
    name("work lists", a.pending_, a.below_);
  }

  template <class L>
  static void name_filed(const char* below, const char* by_level, const FiledSets<L>& sets) {
    name(below, sets.below_);
    name(by_level, sets.levels_);
  }
  static void name_filed(const char*, const char*, const tuned::FiledNeighbors& neighbors) {
    name("neighbors by level", neighbors);
  }

  template <class L, class P, class N>
  static void of(const LevelOrientation<L, P, N>& graph) {
    name("levels", graph.level_);
    name_filed("owned edges", "owners by level", graph.neighbors_);
    name("work lists", graph.given_);
  }

  template <class L, class P>
  static void of(const RandR1Match<L, P>& a) {
    name("matched ranks", a.matched_);
    name("edges by eliminator", a.edges_);
    name("rank queue", a.candidates_);
    name("changed vertices", a.changed_, a.is_changed_);
  }

  template <class L, class P>
  static void of(const RandR2Match<L, P>& a) {
    name("matched ranks", a.matched_);
    name("ranked edges", a.edges_);
    name("rank queue", a.freed_);
  }

  template <class L, class P>
  static void of(const GraphOnly<L, P>& a) {
    name("neighbors", a.neighbors_);
  }

  /// One that is not listed above goes by its own `name_structures`, as a user's does.
  template <class Algorithm>
  [[gnu::cold, gnu::noinline]] static void give(const Algorithm& algorithm) {
    if constexpr (requires { of(algorithm); }) {
      of(algorithm);
    } else {
      OwnNames::give(algorithm);
    }
  }
};

}  // namespace dynlab::detail

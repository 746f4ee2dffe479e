// HierCol (Bhattacharya, Grandoni, Kulkarni, Liu and Solomon). Vertices have levels from -1, and neighbors
// of the same or a higher level block. A vertex that must be recolored falls to level -1 if it has few
// neighbors at or below its level, and otherwise rises until it has. It then takes a random blank or
// unique color; the holder of a unique one goes next.
//
// Invariant: the coloring is proper, neighbors are filed by level, and each vertex counts the colors that
// block it. O(1) amortized time, in expectation and with high probability.
// Departure: the color is found by rejection, and at level -1 it is a random blank one, not the first.
#pragma once

#include <algorithm>
#include <vector>

#include <dynlab/algorithm.hpp>
#include <dynlab/coloring/palettes.hpp>
#include <dynlab/detail/powers.hpp>
#include <dynlab/layout/tuned.hpp>

namespace dynlab {

template <DataLayout Layout = Tuned, PhaseProbe Probe = NoProbe>
class HierCol : public detail::AlgorithmBase {
 public:
  static constexpr AlgorithmInfo kInfo{.name = "HierCol",
                                       .problem = Problem::coloring,
                                       .summary = "a hierarchy of levels (Bhattacharya et al.)",
                                       .bound = "O(1)",
                                       .group = Group::paper};

  explicit HierCol(const Config& config, Probe probe = {})
      : AlgorithmBase(config),
        probe_(probe),
        node_(config.vertices),
        stamp_(config.vertices),
        down_(config.vertices),
        up_(config.vertices, detail::kPowersOf3.floor_log(config.max_degree) - 1),
        palettes_(config),
        tally_(config) {
    for (Node& node : node_) node.color = random_.below(palettes_.size());
  }

  static double fixed_bytes(const Config& config) { return Layout::ColorBook::fixed_bytes(config); }

  Color color(Vertex v) const { return node_[v].color; }

  void insert(Vertex u, Vertex v) {
    const auto scope = probe_.scope(Phase::neighborhood);
    const auto [low, high] = by_level(u, v);
    attach_above(low, high);
    attach(high, low);
    ++node_[u].degree;
    ++node_[v].degree;
    if (color(u) == color(v)) repair(stamp_[u] > stamp_[v] ? u : v);
  }

  void erase(Vertex u, Vertex v) {
    const auto scope = probe_.scope(Phase::neighborhood);
    const auto [low, high] = by_level(u, v);
    detach(high, low);
    detach_above(low, high);
    palettes_.degree_fell(u, --node_[u].degree, probe_);
    palettes_.degree_fell(v, --node_[v].degree, probe_);
  }

  [[gnu::always_inline]] void prefetch(Stage stage, Update update) const requires Layout::kPrefetches {
    detail::prefetch_entries(node_, stage, update);
    const auto access = detail::access_of(update);
    if (stage == Stage::first) {
      for (const Vertex v : {update.u(), update.v()}) {
        prefetch_link(stage, v, 0, access, v);
        down_.prefetch(stage, v, access);
      }
      return;
    }
    const auto [low, high] = by_level(update.u(), update.v());
    prefetch_link(stage, low, level(high), access, high);
    if (level(low) == level(high)) {
      prefetch_link(stage, high, level(low), access, low);
    } else {
      down_.prefetch(stage, high, access, low);
    }
  }

 private:
  friend detail::Inspector;
  friend detail::StructureNames;

  struct Node {
    Color color = 0;
    int level = -1;
    Vertex degree = 0;
  };

  int level(Vertex v) const { return node_[v].level; }
  static std::uint64_t threshold(int level) { return detail::kPowersOf3[level + 2]; }

  std::pair<Vertex, Vertex> by_level(Vertex u, Vertex v) const {
    const Vertex swap = (u ^ v) & -static_cast<Vertex>(level(u) > level(v));
    return {u ^ swap, v ^ swap};
  }

  // These four file w among v's neighbors, or take it out.
  void attach(Vertex v, Vertex w) { level(w) < level(v) ? down_.add(v, w) : attach_above(v, w); }
  void detach(Vertex v, Vertex w) { level(w) < level(v) ? down_.erase(v, w) : detach_above(v, w); }

  void attach_above(Vertex v, Vertex w) {
    up_.add(v, level(w), w);
    palettes_.block(v, color(w));
  }

  void detach_above(Vertex v, Vertex w) {
    palettes_.unblock(v, color(w));
    up_.erase(v, level(w), w);
  }

  [[gnu::noinline]] void repair(Vertex v) {
    const auto scope = probe_.scope(Phase::repair);
    work_.begin_repair();
    while (v != kNoVertex) v = step(v);
  }

  /// Recolors v, and returns the lower neighbor that it now clashes with.
  Vertex step(Vertex v) {
    int target = level(v);
    std::uint64_t at_or_below = down_.size(v) + up_.size(v, target);
    if (at_or_below < threshold(target)) {
      detail::reached(probe_, target == -1 ? "stays at the bottom" : "falls");
      target = -1;
    } else {
      while (at_or_below >= threshold(target)) at_or_below += up_.size(v, ++target);
      detail::reached(probe_, "rises");
    }
    if (target != level(v)) move(v, target);

    for (const Vertex w : down_[v]) tally_.add(w, color(w));
    detail::expect(probe_, "a risen vertex has many neighbors below it, and many colors", [&] {
      std::size_t colors = 0;
      for (Color c = 0; c < palettes_.size(); ++c) colors += tally_.uses(c) <= 1 && !palettes_.blocked(v, c);
      const std::size_t below = down_.size(v);
      return target == -1 ||
             (threshold(target - 1) <= below && below < threshold(target) && 2 * (colors - 1) >= below);
    });
    const Color taken = draw_color(v);
    const Vertex next = tally_.holder(taken);
    if (next != kNoVertex) detail::reached(probe_, "unique color taken");
    for (const Vertex w : down_[v]) tally_.forget(color(w));

    announce(down_[v], color(v), taken);
    announce(up_.at(v, target), color(v), taken);
    node_[v].color = taken;
    work_.count_recoloring();
    stamp_[v] = work_.recolorings;
    return next;
  }

  /// Uniform among the blank and unique colors. Each draw succeeds with probability above 1/2.
  Color draw_color(Vertex v) {
    const bool from_palette = palettes_.needed(node_[v].degree);
    if (from_palette) palettes_.require(v, work_, probe_);
    while (true) {
      ++work_.colors_examined;
      const Color c = from_palette ? palettes_.sample_palette(v, random_) : random_.below(palettes_.size());
      if (tally_.uses(c) <= 1 && (from_palette || !palettes_.blocked(v, c))) return c;
    }
  }

  template <class Neighbors>
  void announce(const Neighbors& blocked_by_v, Color old, Color taken) {
    work_.neighbors_scanned += blocked_by_v.size();
    if (taken == old) return;
    for (const Vertex w : Layout::ahead(blocked_by_v, detail::touching(palettes_))) {
      palettes_.unblock(w, old);
      palettes_.block(w, taken);
    }
  }

  void move(Vertex v, int target) {
    const auto scope = probe_.scope(Phase::hierarchy);
    const int origin = std::exchange(node_[v].level, target);
    const int top = std::max(origin, target);
    affected_.assign(down_[v].begin(), down_[v].end());
    for (int k = origin; k <= top; ++k) {
      affected_.insert(affected_.end(), up_.at(v, k).begin(), up_.at(v, k).end());
    }
    detail::expect(probe_, "a move is paid for", [&] { return affected_.size() < threshold(top); });
    ++work_.level_changes;
    work_.neighbors_scanned += affected_.size();

    if (target < origin) down_.clear(v);  // v falls to -1, where nothing is below it
    for (int k = origin; k < target; ++k) up_.clear(v, k);
    const auto hint = [&](Stage stage, Vertex w) {
      up_.prefetch(stage, w, origin, detail::Access::erase, v);
      up_.prefetch(stage, w, target, detail::Access::add);
      if (stage == Stage::first) detail::prefetch_line(&node_[w]);
    };
    for (const Vertex w : Layout::ahead(affected_, hint)) {
      refile(w, v, origin, target);
      if (level(w) < origin && level(w) >= target) {
        attach_above(v, w);
      } else if (level(w) >= origin && level(w) < target) {
        palettes_.unblock(v, color(w));
        down_.add(v, w);
      }
    }
  }

  /// Moves v, whose level has changed, among w's neighbors.
  void refile(Vertex w, Vertex v, int origin, int target) {
    const bool blocked = origin >= level(w);
    const bool blocks = target >= level(w);
    blocked ? up_.erase(w, origin, v) : down_.erase(w, v);
    blocks ? up_.add(w, target, v) : down_.add(w, v);
    if (blocked && !blocks) palettes_.unblock(w, color(v));
    if (blocks && !blocked) palettes_.block(w, color(v));
  }

  [[gnu::always_inline]] void prefetch_link(Stage stage, Vertex v, int k, detail::Access access,
                                            Vertex w) const {
    up_.prefetch(stage, v, k, access, w);
    palettes_.prefetch(stage, v);
  }

  Probe probe_;
  typename Layout::template Array<Node> node_;
  typename Layout::template Array<std::uint64_t> stamp_;  // when each vertex was last recolored
  typename Layout::Bags down_;                            // neighbors of a lower level
  typename Layout::LevelBags up_;                         // the others, by level
  detail::Palettes<Layout> palettes_;
  detail::Tally tally_;
  std::vector<Vertex> affected_;
};

}  // namespace dynlab

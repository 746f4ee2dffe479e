#include "experiments/workloads/sequences.hpp"

#include <fmt/format.h>

#include <bit>
#include <functional>
#include <queue>

#include <dynlab/coloring/count_col.hpp>
#include <dynlab/coloring/recurse_col.hpp>
#include <dynlab/detail/edge_set.hpp>
#include <dynlab/matching/trivial_match.hpp>

namespace dynlab::detail {
namespace {

Update deletion_of(Update edge) { return Update::erase(edge.u(), edge.v()); }

// Plays TrivialMatch along with a window, to know which of its edges are matched.
class MatchingWatcher {
 public:
  MatchingWatcher(Vertex vertices, const Edges& edges, std::uint64_t window)
      : edges_(edges),
        matching_({.vertices = vertices}),
        slots_(std::bit_ceil(2 * std::min<std::size_t>(window, edges.size()) + 2)),
        present_(slots_.data(), slots_.size()) {}

  void insert(std::uint32_t index) {
    const Update edge = edges_[index];
    const std::uint64_t key = edge_key(edge.u(), edge.v());
    present_.slot(key) = {key, index};
    matching_.insert(edge.u(), edge.v());
    if (is_matched(index)) matched_.push(index);
  }

  void erase(std::uint32_t index) {
    const Update edge = edges_[index];
    const bool was_matched = is_matched(index);
    present_.erase(present_.slot(edge_key(edge.u(), edge.v())));
    matching_.erase(edge.u(), edge.v());
    for (const Vertex end : {edge.u(), edge.v()}) {
      const Vertex mate = matching_.mate(end);
      if (was_matched && mate != kNoVertex) matched_.push(present_.slot(edge_key(end, mate)).index);
    }
  }

  /// A maximal matching of a graph with an edge is never empty.
  std::uint32_t oldest_matched() {
    while (!is_matched(matched_.top())) matched_.pop();
    return matched_.top();
  }

 private:
  struct Slot {
    std::uint64_t key;
    std::uint32_t index = 0;
  };

  bool is_matched(std::uint32_t index) const {
    return matching_.mate(edges_[index].u()) == edges_[index].v();
  }

  const Edges& edges_;
  TrivialMatch<> matching_;
  tuned::Array<Slot> slots_;
  ProbingTable<Slot> present_;
  std::priority_queue<std::uint32_t, std::vector<std::uint32_t>, std::greater<>> matched_;
};

// Vertices in numbered classes, from which they can be drawn. A vertex is in at most one.
class Classes {
 public:
  Classes(Vertex vertices, std::size_t classes) : members_(classes), place_(vertices) {}

  const std::vector<Vertex>& operator[](std::uint32_t id) const { return members_[id]; }
  std::uint32_t of(Vertex v) const { return place_[v].id; }

  void put(Vertex v, std::uint32_t id) {
    remove(v);
    place_[v] = {id, static_cast<std::uint32_t>(members_[id].size())};
    members_[id].push_back(v);
  }

  void remove(Vertex v) {
    const Place place = place_[v];
    if (place.id == kNone) return;
    auto& members = members_[place.id];
    place_[members[place.position] = members.back()].position = place.position;
    members.pop_back();
    place_[v].id = kNone;
  }

 private:
  static constexpr std::uint32_t kNone = ~std::uint32_t{0};
  struct Place {
    std::uint32_t id = kNone;
    std::uint32_t position = 0;
  };
  std::vector<std::vector<Vertex>> members_;
  std::vector<Place> place_;
};

template <class Coloring>
void clash_against(Sequence& sequence, std::uint64_t edges, Random& random) {
  const Vertex n = sequence.vertices;
  Coloring coloring({n, sequence.degree_bound, sequence.target->seed});
  std::vector<Vertex> degree(n);
  // Both hold the vertices below Δ. A cascade may leave one under its old color until it is next drawn.
  Classes open(n, 1);
  Classes by_color(n, sequence.degree_bound + 1);
  const auto refile = [&](Vertex v) {
    if (degree[v] == sequence.degree_bound) {
      open.remove(v);
      by_color.remove(v);
    } else if (by_color.of(v) != coloring.color(v)) {
      by_color.put(v, coloring.color(v));
    }
  };
  for (Vertex v = 0; v < n; ++v) {
    open.put(v, 0);
    refile(v);
  }

  sequence.updates.reserve(edges);
  for (std::size_t misses = 0; sequence.updates.size() < edges && !open[0].empty();) {
    if (++misses > 64 * open[0].size()) return;
    const Vertex u = open[0][random.below(open[0].size())];
    refile(u);
    const auto& alike = by_color[coloring.color(u)];
    const Vertex v = alike[random.below(alike.size())];
    if (u != v && coloring.color(u) == coloring.color(v)) {  // so they are not neighbors yet
      misses = 0;
      coloring.insert(u, v);
      sequence.updates.push_back(Update::insert(u, v));
      ++degree[u];
      ++degree[v];
      refile(u);
    }
    refile(v);
  }
}

}  // namespace

void random_sequence(Sequence& sequence, Edges edges, double rho, Random& random) {
  if (rho == 0) {
    sequence.updates = std::move(edges);
    return;
  }
  sequence.updates.clear();
  sequence.updates.reserve(static_cast<std::size_t>(edges.size() * (1 + rho) * 1.01));
  // The present edges are kept at the front, in the room that the inserted ones have left.
  for (std::size_t next = 0, present = 0; next < edges.size();) {
    if (random.unit() * (1 + rho) < 1) {
      sequence.updates.push_back(edges[present++] = edges[next++]);
    } else if (present != 0) {
      Update& chosen = edges[random.below(present)];
      sequence.updates.push_back(deletion_of(chosen));
      chosen = edges[--present];
    }
  }
}

void window_sequence(Sequence& sequence, const Edges& edges, std::uint64_t window, double eta,
                     Random& random) {
  std::optional<MatchingWatcher> watcher;
  if (eta > 0) watcher.emplace(sequence.vertices, edges, window);
  std::vector<bool> deleted(edges.size());
  sequence.updates.clear();
  sequence.updates.reserve(2 * edges.size());
  for (std::uint32_t next = 0, oldest = 0; next < edges.size(); ++next) {
    sequence.updates.push_back(edges[next]);
    if (watcher) watcher->insert(next);
    if (next + std::uint64_t{1} < window) continue;
    while (deleted[oldest]) ++oldest;
    const std::uint32_t victim = watcher && random.unit() < eta ? watcher->oldest_matched() : oldest;
    deleted[victim] = true;
    sequence.updates.push_back(deletion_of(edges[victim]));
    if (watcher) watcher->erase(victim);
  }
}

void clash_sequence(Sequence& sequence, std::uint64_t edges, Random& random) {
  if (sequence.target->algorithm == CountCol<>::kInfo.name) {
    clash_against<CountCol<>>(sequence, edges, random);
  } else {
    clash_against<RecurseCol<>>(sequence, edges, random);
  }
  if (sequence.updates.size() < edges) {
    sequence.notes.push_back(fmt::format("ended after {} of {} edges: no two vertices below Δ share a color",
                                         sequence.updates.size(), edges));
  }
}

void overlay_sequence(Sequence& sequence, Edges base, std::uint64_t updates, Random& random) {
  EdgeSet in_base(base.size());
  for (const Update edge : base) in_base.insert(edge.u(), edge.v());
  sequence.warmup_updates = base.size();
  sequence.updates = std::move(base);
  sequence.updates.reserve(sequence.warmup_updates + updates);

  std::vector<Vertex> mate(sequence.vertices, kNoVertex);
  while (sequence.timed_updates() < updates) {
    const Vertex v = random.below(sequence.vertices);
    if (const Vertex u = std::exchange(mate[v], kNoVertex); u != kNoVertex) {
      mate[u] = kNoVertex;
      sequence.updates.push_back(Update::erase(v, u));
      continue;
    }
    for (int attempt = 0; attempt < 256; ++attempt) {  // in a tiny graph v may have no partner
      const Vertex u = random.below(sequence.vertices);
      if (u == v || mate[u] != kNoVertex || in_base.contains(u, v)) continue;
      mate[u] = v;
      mate[v] = u;
      sequence.updates.push_back(Update::insert(v, u));
      break;
    }
  }
}

void copies_sequence(Sequence& sequence, std::uint64_t copies, std::uint64_t active,
                     const std::function<std::vector<Update>(std::uint64_t)>& make_copy, Random& random) {
  struct Copy {
    std::vector<Update> updates;
    Vertex first_vertex;
    std::size_t done = 0;
  };
  std::vector<Copy> begun;
  for (std::uint64_t next = 0; next < copies || !begun.empty();) {
    if (next < copies && begun.size() < active) {
      begun.push_back({make_copy(next), static_cast<Vertex>(sequence.vertices / copies * next)});
      ++next;
      continue;
    }
    Copy& copy = begun[random.below(begun.size())];
    if (copy.done == copy.updates.size()) {
      std::swap(copy, begun.back());
      begun.pop_back();
      continue;
    }
    const Update update = copy.updates[copy.done++];
    const Update edge = Update::insert(copy.first_vertex + update.u(), copy.first_vertex + update.v());
    sequence.updates.push_back(update.is_insert() ? edge : deletion_of(edge));
  }
}

}  // namespace dynlab::detail

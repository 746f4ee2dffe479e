// DegreeMatch, a maximal matching that spares hubs from scanning their neighbors. A vertex's level is its
// degree, brought up to date when that has doubled or halved. Each edge points up, to its end of higher
// level. A vertex tells those above it whether it is free, so it finds a partner either among the free ones
// that wait below it or by scanning upward, where there are O(√m) neighbors.
//
// Invariant: the matching is maximal, and waiting_[v] holds the free vertices whose edge points to v.
// O(√m) set operations per update, amortized.
#include <cstddef>
#include <utility>
#include <vector>

#include <dynlab/program.hpp>

using dynlab::kNoVertex;
using dynlab::Phase;
using dynlab::Vertex;

template <dynlab::DataLayout Layout, dynlab::PhaseProbe Probe>
class DegreeMatch {
 public:
  static constexpr dynlab::AlgorithmInfo kInfo{.name = "DegreeMatch",
                                               .problem = dynlab::Problem::matching,
                                               .summary = "edges point to the end of higher degree",
                                               .bound = "O(√m)",
                                               .bytes_per_edge = 128,
                                               .phases = {{.name = "announce", .part_of = Phase::repair}}};

  DegreeMatch(const dynlab::Config& config, Probe probe)
      : probe_(probe),
        random_(config.seed),
        mate_(config.vertices, kNoVertex),
        level_(config.vertices),
        below_(config.vertices),
        above_(config.vertices),
        waiting_(config.vertices) {}

  Vertex mate(Vertex v) const { return mate_[v]; }
  const dynlab::Work& work() const { return work_; }
  void name_counters(const auto& counters) const { counters.name("announcements", announcements_); }

  void insert(Vertex u, Vertex v) {
    const auto scope = probe_.scope(Phase::neighborhood);
    attach(u, v);
    if (is_free(u) && is_free(v)) {
      const auto repair = probe_.scope(Phase::repair);
      ++work_.repairs;
      match(u, v);
    }
    for (const Vertex end : {u, v}) update_level(end);
  }

  void erase(Vertex u, Vertex v) {
    const auto scope = probe_.scope(Phase::neighborhood);
    detach(u, v);
    if (mate_[u] == v) {
      const auto repair = probe_.scope(Phase::repair);
      ++work_.repairs;
      ++work_.matching_changes;
      for (const Vertex end : {u, v}) set_mate(end, kNoVertex);
      for (const Vertex end : {u, v}) find_partner(end);
    }
    for (const Vertex end : {u, v}) update_level(end);
  }

  void settle_containers() { dynlab::settle_all(below_, above_, waiting_); }

  void name_structures(const auto& structures) const {
    structures.name("mates", mate_);
    structures.name("levels", level_);
    structures.name("neighbors below", below_);
    structures.name("neighbors above", above_);
    structures.name("waiting", waiting_);
  }

 private:
  bool is_free(Vertex v) const { return mate_[v] == kNoVertex; }

  void attach(Vertex low, Vertex high) {
    if (level_[low] > level_[high]) std::swap(low, high);
    above_.add(low, high);
    below_.add(high, low);
    if (is_free(low)) waiting_.add(high, low);
  }

  void detach(Vertex low, Vertex high) {
    if (!above_.try_erase(low, high)) {
      std::swap(low, high);
      above_.erase(low, high);
    }
    below_.erase(high, low);
    if (is_free(low)) waiting_.erase(high, low);
  }

  void update_level(Vertex v) {
    const std::size_t degree = below_.size(v) + above_.size(v);
    if (degree <= 2 * level_[v] && 2 * degree >= level_[v]) return;
    const auto scope = probe_.scope(Phase::hierarchy);
    ++work_.level_changes;
    level_[v] = degree;
    std::vector<Vertex> turned;
    for (const Vertex w : above_[v]) {
      if (level_[w] < degree) turned.push_back(w);
    }
    for (const Vertex w : below_[v]) {
      if (level_[w] > degree) turned.push_back(w);
    }
    for (const Vertex w : turned) {
      detach(v, w);
      attach(v, w);
    }
  }

  void find_partner(Vertex v) {
    if (waiting_.size(v) != 0) return match(v, waiting_.sample(v, random_));
    for (const Vertex w : above_[v]) {
      if (is_free(w)) return match(v, w);
    }
  }

  void match(Vertex u, Vertex v) {
    ++work_.matching_changes;
    set_mate(u, v);
    set_mate(v, u);
  }

  void set_mate(Vertex v, Vertex mate) {
    mate_[v] = mate;
    const auto scope = probe_.scope(kInfo.phase("announce"));
    announcements_ += above_.size(v);
    for (const Vertex w : above_[v]) {
      if (is_free(v)) {
        waiting_.add(w, v);
      } else {
        waiting_.erase(w, v);
      }
    }
  }

  Probe probe_;
  dynlab::Random random_;
  dynlab::Work work_;
  std::size_t announcements_ = 0;
  typename Layout::template Array<Vertex> mate_;
  typename Layout::template Array<std::size_t> level_;
  typename Layout::Bags below_, above_, waiting_;
};

void add_degree_match(dynlab::Registry& registry) { dynlab::add_algorithm<DegreeMatch>(registry); }

// A layout of one's own: `paper`, with Abseil's flat_hash_set for the neighbors in place of dense_hash_set.
#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <vector>

#include <dynlab/program.hpp>

using dynlab::Vertex;

class FlatSet {
 public:
  void add(Vertex w) { set_.insert(w); }
  bool erase(Vertex w) { return set_.erase(w) != 0; }
  void clear() { set_.clear(); }
  std::size_t size() const { return set_.size(); }
  Vertex sample(dynlab::Random& random) const { return items()[random.below(size())]; }

  void erase_if(auto test) {
    for (const Vertex w : items()) {
      if (test(w)) erase(w);
    }
  }

  // Abseil's own order depends on addresses, and every pass must make the same choices. The sort is measured
  // too.
  std::vector<Vertex> items() const {
    std::vector<Vertex> sorted(set_.begin(), set_.end());
    std::sort(sorted.begin(), sorted.end());
    return sorted;
  }

 private:
  absl::flat_hash_set<Vertex> set_;
};

struct Flat : dynlab::Paper {
  static constexpr std::string_view kName = "flat";
  using Bags = dynlab::BagsOf<FlatSet>;
  using LevelBags = dynlab::LevelBagsOf<FlatSet>;
};

// Of the nine, these have bags. The others would only repeat `paper`.
void add_flat_layout(dynlab::Registry& registry) {
  using namespace dynlab;
  add_layout<Flat, RandRCol, HierCol, Hier1Match, Hier2Match>(registry, "paper, with Abseil's flat_hash_set");
}

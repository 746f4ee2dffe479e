// Neighborhoods as the paper stores them: std::vector for the trivial algorithms, hash sets for the rest.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include <dynlab/layout/paper/bag.hpp>
#include <dynlab/layout/prefetch.hpp>
#include <dynlab/types.hpp>

namespace dynlab::detail::paper {

/// Takes the hints that the tuned layout acts on.
struct NoPrefetch {
  static void prefetch(auto...) {}
};

class Lists : public NoPrefetch {
 public:
  explicit Lists(Vertex vertices) : lists_(vertices) {}

  const std::vector<Vertex>& operator[](Vertex v) const { return lists_[v]; }
  const std::vector<Vertex>& peek(Vertex v) const { return lists_[v]; }
  std::size_t size(Vertex v) const { return lists_[v].size(); }
  void add(Vertex v, Vertex w) { lists_[v].push_back(w); }

  // The paper does not say from which end it searches. Its times at equal degree, where the newest edge is
  // the one deleted, grow far more slowly with Δ than a search from the front would let them.
  void erase(Vertex v, Vertex w) { remove(v, std::find(lists_[v].rbegin(), lists_[v].rend(), w)); }

  void name_parts(const auto& parts) const { parts.add(lists_); }

 protected:
  void remove(Vertex v, auto place) {
    *place = lists_[v].back();
    lists_[v].pop_back();
  }

  std::vector<std::vector<Vertex>> lists_;
};

class Bags : public NoPrefetch {
 public:
  explicit Bags(Vertex vertices) : bags_(vertices) {}

  const Bag& operator[](Vertex v) const { return bags_[v]; }
  std::size_t size(Vertex v) const { return bags_[v].size(); }
  Vertex sample(Vertex v, Random& random) const { return bags_[v].sample(random); }
  void add(Vertex v, Vertex w) { bags_[v].add(w); }
  void erase(Vertex v, Vertex w) { bags_[v].erase(w); }
  bool try_erase(Vertex v, Vertex w) { return bags_[v].erase(w); }
  void clear(Vertex v) { bags_[v].clear(); }

  template <class Test>
  void erase_if(Vertex v, Test test) {
    bags_[v].erase_if(test);
  }

  void name_parts(const auto& parts) const { parts.add(bags_); }

 private:
  std::vector<Bag> bags_;
};

/// A level's bag is made when it is first needed.
class LevelBags : public NoPrefetch {
 public:
  LevelBags(Vertex vertices, int top_level) : levels_(top_level + 2), bags_(vertices * levels_) {}

  const Bag& at(Vertex v, int level) const {
    const auto& bag = bags_[index(v, level)];
    return bag ? *bag : empty_;
  }
  std::size_t size(Vertex v, int level) const { return at(v, level).size(); }
  void erase(Vertex v, int level, Vertex w) { bags_[index(v, level)]->erase(w); }
  void clear(Vertex v, int level) { bags_[index(v, level)].reset(); }

  void add(Vertex v, int level, Vertex w) {
    auto& bag = bags_[index(v, level)];
    if (!bag) bag = std::make_unique<Bag>();
    bag->add(w);
  }

  void name_parts(const auto& parts) const {
    parts.add(bags_, {"headers", "level headers", ""});
    parts.add(empty_);
  }

 private:
  std::size_t index(Vertex v, int level) const { return v * levels_ + (level + 1); }

  std::size_t levels_;
  std::vector<std::unique_ptr<Bag>> bags_;
  Bag empty_;
};

}  // namespace dynlab::detail::paper

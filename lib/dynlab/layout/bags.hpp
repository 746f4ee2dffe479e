// A layout's Bags and LevelBags, made of one set for each vertex, or for each vertex and level.
#pragma once

#include <memory>
#include <vector>

#include <dynlab/layout/layout.hpp>

namespace dynlab {

/// `erase` says whether the vertex was there. `items` gives a range, by reference or by value. Its order, and
/// `sample`, may depend on the calls so far and on nothing else, such as an address.
template <class S>
concept VertexSet = std::default_initializable<S> &&
    requires(S set, const S& fixed, Vertex w, Random random, bool (*test)(Vertex)) {
  set.add(w);
  { set.erase(w) } -> std::same_as<bool>;
  set.erase_if(test);
  set.clear();
  { fixed.size() } -> std::convertible_to<std::size_t>;
  { fixed.items() } -> detail::Vertices;
  { fixed.sample(random) } -> std::convertible_to<Vertex>;
};

template <VertexSet Set>
class BagsOf {
 public:
  explicit BagsOf(Vertex vertices) : bags_(vertices) {}

  decltype(auto) operator[](Vertex v) const { return bags_[v].items(); }
  decltype(auto) peek(Vertex v) const { return bags_[v].items(); }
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
  std::vector<Set> bags_;
};

/// A level's bag is made when it is first needed.
template <VertexSet Set>
class LevelBagsOf {
 public:
  LevelBagsOf(Vertex vertices, int top_level) : levels_(top_level + 2), bags_(vertices * levels_) {}

  decltype(auto) at(Vertex v, int level) const { return bag(v, level).items(); }
  std::size_t size(Vertex v, int level) const { return bag(v, level).size(); }
  void erase(Vertex v, int level, Vertex w) { bags_[index(v, level)]->erase(w); }
  void clear(Vertex v, int level) { bags_[index(v, level)].reset(); }

  void add(Vertex v, int level, Vertex w) {
    auto& bag = bags_[index(v, level)];
    if (!bag) bag = std::make_unique<Set>();
    bag->add(w);
  }

  void name_parts(const auto& parts) const {
    parts.add(bags_, {"headers", "level headers", ""});
    parts.add(empty_);
  }

 private:
  std::size_t index(Vertex v, int level) const { return v * levels_ + (level + 1); }
  const Set& bag(Vertex v, int level) const {
    const auto& made = bags_[index(v, level)];
    return made ? *made : empty_;
  }

  std::size_t levels_;
  std::vector<std::unique_ptr<Set>> bags_;
  Set empty_;
};

}  // namespace dynlab

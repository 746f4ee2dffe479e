// The article does not say from which end it searches a vector. This measures what the choice decides.
#include <fmt/format.h>

#include <dynlab/coloring/count_col.hpp>
#include <dynlab/coloring/recurse_col.hpp>
#include <dynlab/layout/paper.hpp>
#include <dynlab/matching/trivial_match.hpp>

#include "experiments/bench/bench.hpp"
#include "experiments/bench/paired.hpp"
#include "experiments/bench/runs.hpp"
#include "experiments/core/table.hpp"

namespace dynlab::detail::bench {
namespace {

struct FromTheFront : Paper {
  struct Lists : paper::Lists {
    using paper::Lists::Lists;
    void erase(Vertex v, Vertex w) { remove(v, std::find(lists_[v].begin(), lists_[v].end(), w)); }
  };
};

template <template <class, class> class Algorithm>
Variant from_the_front() {
  return variant_of<Algorithm, FromTheFront, NoProbe>();
}

}  // namespace

void compare_search_directions(const Options& options) {
  const std::vector<Variant> colorings{from_the_front<RecurseCol>(), from_the_front<CountCol>()};
  const std::vector<Variant> matching{from_the_front<TrivialMatch>()};
  Table table("llr");
  table.add({"input", "algorithm", "from the back, ns", "from the front, ns", "front / back"});
  const auto measure = [&](const std::string& name, const std::vector<Variant>& fronts) {
    const Input input(load_to_run({name}));
    for (const Variant& front : fronts) {
      Paired back_ns;
      Paired front_ns;
      Paired ratio;
      for (int repeat = 0; repeat < options.repeats; ++repeat) {
        const double from_back = ns_per_update(input, paper_twin(front), repeat);
        const double from_front = ns_per_update(input, front, repeat);
        back_ns.add(from_back, 1);
        front_ns.add(from_front, 1);
        ratio.add(from_front, from_back);
      }
      table.add(
          {name, front.name(), format_figure(back_ns.mean()), format_figure(front_ns.mean()), ratio.text()});
    }
  };
  if (options.quick) {
    measure("equal:n=2^8,delta=16,updates=1000", colorings);
  } else {
    for (const char* rest :
         {"128,fill=0.99", "1024,fill=0.99", "512,fill=0.99", "512,fill=0.9995", "512,fill=1"})
      measure(fmt::format("equal:n=2^13,delta={}", rest), colorings);
    measure("er:n=2^16,m=256n,rho=0.25", colorings);
    for (const char* eta : {"0", "1"})
      measure(fmt::format("window:n=2^14,m=2^25,phi=2^20,eta={}", eta), matching);
  }
  table.print(2);
}

}  // namespace dynlab::detail::bench

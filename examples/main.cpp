// mylab: dynlab's whole command line, with what the other files add. Each compiles by itself.
#include <dynlab/main.hpp>

void add_degree_match(dynlab::Registry& registry);
void add_greedy_mis(dynlab::Registry& registry);
void add_flat_layout(dynlab::Registry& registry);

int main(int argc, char** argv) {
  dynlab::Registry registry = dynlab::builtin_algorithms();
  add_degree_match(registry);
  add_greedy_mis(registry);
  add_flat_layout(registry);
  return dynlab::run_program(argc, argv, registry);
}

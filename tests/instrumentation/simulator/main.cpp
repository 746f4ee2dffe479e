#include "instrumentation/passes/kernels.hpp"
#include "tests/instrumentation/simulator/simulated.hpp"

dynlab::Replay dynlab::test::kernel(const std::string& name) {
  const auto found = Kernels::all().find(name);
  return found != Kernels::all().end() ? found->second : detail::known_kernel(name, true);
}

int main(int argc, char** argv) {
  using namespace dynlab::test;
  is_subject = argc == 3 && std::string_view(argv[1]) == kServe;
  if (is_subject) dynlab::serve_simulation(kernel(argv[2]));
  testing::InitGoogleMock(&argc, argv);
  return RUN_ALL_TESTS();
}

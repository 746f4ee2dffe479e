// Each kernel has a section to itself, whose bounds the linker names. It calls nothing and reads no global,
// so its bytes do not depend on where it lies.
#ifndef __clang__
// With empty scopes g++ guesses otherwise at the branches, and puts the same blocks in another order.
#pragma GCC optimize("no-guess-branch-probability")
#endif

#include <gtest/gtest.h>

#include <string_view>

#include <dynlab/probe.hpp>
#include <dynlab/scopes.hpp>

namespace dynlab::test {
namespace {

template <class Probe>
[[gnu::always_inline]] inline unsigned with_scopes(const unsigned* next, unsigned at, unsigned turns) {
  const Probe probe;
  unsigned sum = 0;
  for (; turns != 0; --turns) {
    probe.start_item(at % 2);
    const auto outer = probe.scope(Phase::neighborhood);
    at = next[at];
    if (at % 3 == 0) {
      const auto inner = probe.scope(Phase::repair);
      sum += next[at / 3];
    }
  }
  return sum;
}

[[gnu::always_inline]] inline unsigned without_scopes(const unsigned* next, unsigned at, unsigned turns) {
  unsigned sum = 0;
  for (; turns != 0; --turns) {
    at = next[at];
    if (at % 3 == 0) sum += next[at / 3];
  }
  return sum;
}

}  // namespace

#define KERNEL(name, body)                                                      \
  [[gnu::section("kernel_" #name), gnu::used, gnu::aligned(64)]] unsigned name( \
      const unsigned* next, unsigned at, unsigned turns) {                      \
    return (body)(next, at, turns);                                             \
  }                                                                             \
  extern "C" const char __start_kernel_##name[], __stop_kernel_##name[];        \
  const std::string_view name##_code(__start_kernel_##name, __stop_kernel_##name)

KERNEL(plain, without_scopes);
KERNEL(off_probe, with_scopes<OffProbe>);
KERNEL(no_probe, with_scopes<NoProbe>);
KERNEL(mark_probe, with_scopes<MarkProbe>);

TEST(MachineCode, TheOffProbesLeaveNoInstruction) {
  ASSERT_GT(plain_code.size(), 20);
  EXPECT_EQ(off_probe_code, plain_code);
  EXPECT_EQ(no_probe_code, plain_code);
}

TEST(MachineCode, TheMarkProbeDoes) { EXPECT_GT(mark_probe_code.size(), plain_code.size()); }

}  // namespace dynlab::test

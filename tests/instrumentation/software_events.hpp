// Events that the tests define through PAPI's sde component, and whose counts they thus know.
#pragma once

#include <gtest/gtest.h>
#include <papi.h>
#include <sde_lib.h>

#include <array>
#include <string>

#include "instrumentation/sources/source.hpp"

namespace dynlab::test {

// The event sde:::test::ticksN counts N for each tick of the thread that reads it. It is an instant one,
// since PAPI keeps a single starting value per delta event for all threads.
inline thread_local long long ticks = 0;
inline std::array<long long, 7> multiples{1, 2, 3, 4, 5, 6, 7};
// PAPI sees the increments of these as they happen, so they can overflow.
inline std::array<void*, 2> pushed{};

inline std::string ticks_event(long long multiple) { return "sde:::test::ticks" + std::to_string(multiple); }

class Sde : public testing::Test {
 protected:
  void SetUp() override {
    detail::papi_source();  // starts PAPI
    if (PAPI_get_component_index("sde") == PAPI_ENOCMP) GTEST_SKIP() << "this PAPI was built without sde";
  }

  static void SetUpTestSuite() {
    static papi_handle_t library = nullptr;
    if (library != nullptr) return;
    library = papi_sde_init("test");
    const auto add = [](const std::string& name, papi_sde_fptr_t read, void* argument) {
      papi_sde_register_counter_cb(library, name.c_str(), PAPI_SDE_INSTANT, PAPI_SDE_long_long, read,
                                   argument);
    };
    for (long long& multiple : multiples) {
      add(
          "ticks" + std::to_string(multiple), [](void* by) { return ticks * *static_cast<long long*>(by); },
          &multiple);
    }
    add(
        "dead", [](void*) { return 0LL; }, nullptr);
    add(
        "reads", [](void*) { return ticks += 50; }, nullptr);
    papi_sde_create_counter(library, "pushed0", PAPI_SDE_DELTA, &pushed[0]);
    papi_sde_create_counter(library, "pushed1", PAPI_SDE_DELTA, &pushed[1]);
  }
};

}  // namespace dynlab::test

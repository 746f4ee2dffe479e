// The subject's requests to the one-pass simulator. Without it they do nothing, and give 0.
#pragma once

#include <valgrind/valgrind.h>

#include <cstdint>

#include <dynlab/detail/protocol.hpp>

namespace dynlab::detail {

/// Whether this process is the one-pass simulator's subject.
inline constinit bool attached_to_simulator = false;

[[gnu::always_inline]] inline std::uintptr_t ask_simulator(protocol::Request request,
                                                           const void* first = nullptr,
                                                           std::uintptr_t second = 0,
                                                           std::uintptr_t third = 0,
                                                           std::uintptr_t fourth = 0) {
  return VALGRIND_DO_CLIENT_REQUEST_EXPR(0, request, first, second, third, fourth, 0);
}

}  // namespace dynlab::detail

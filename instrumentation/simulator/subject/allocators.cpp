#include "instrumentation/simulator/subject/allocators.hpp"

#include <dlfcn.h>
#include <malloc.h>

#include <cstdlib>
#include <new>

#include <dynlab/detail/protocol.hpp>
#include <dynlab/detail/requests.hpp>

namespace dynlab::detail {
namespace {

using protocol::Allocator;

void watch(const void* function, Allocator::Kind kind, unsigned argument,
           const std::size_t* sizes = nullptr) {
  const Allocator allocator{reinterpret_cast<std::uintptr_t>(function), kind, argument, sizes};
  if (attached_to_simulator && function != nullptr) ask_simulator(protocol::add_allocator, &allocator);
}

// In a program at a fixed address, a function's address is that of a stub which the libraries do not call.
template <class Function>
void watch_both(Function* function, const char* name, Allocator::Kind kind, unsigned argument) {
  watch(reinterpret_cast<const void*>(function), kind, argument);
  watch(dlsym(RTLD_NEXT, name), kind, argument);
}

}  // namespace

void watch_allocating(const void* function, unsigned argument, const std::size_t* sizes) {
  watch(function, Allocator::allocates, argument, sizes);
}

void watch_releasing(const void* function, unsigned argument) {
  watch(function, Allocator::releases, argument);
}

void watch_standard_allocators() {
  watch_both(malloc, "malloc", Allocator::allocates, 0);
  watch_both(calloc, "calloc", Allocator::allocates_array, 1);
  watch_both(realloc, "realloc", Allocator::reallocates, 1);
  watch_both(memalign, "memalign", Allocator::allocates, 1);
  watch_both(aligned_alloc, "aligned_alloc", Allocator::allocates, 1);
  watch_both(posix_memalign, "posix_memalign", Allocator::allocates_into, 2);
  watch_both(free, "free", Allocator::releases, 0);
  // Some replacements for malloc serve these directly.
  using std::size_t;
  watch_allocating(reinterpret_cast<const void*>(static_cast<void* (*)(size_t)>(::operator new)), 0);
  watch_releasing(reinterpret_cast<const void*>(static_cast<void (*)(void*)>(::operator delete)), 0);
}

}  // namespace dynlab::detail

#include <malloc.h>

#include <atomic>
#include <cstdlib>

#include "instrumentation/api/timing.hpp"

namespace dynlab::detail {

namespace {
std::atomic<bool> heap_kept{false};
}

void keep_heap() {
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
  mallopt(M_TOP_PAD, 64 << 20);  // a thread's heaps are otherwise unmapped when they empty
  heap_kept = true;
}

bool heap_is_kept() { return heap_kept; }

void trim_heap() { malloc_trim(0); }

void start_afresh() {
  // Where malloc has been replaced, as by a sanitizer, the first call sets glibc's up. Two at once crash.
  [[maybe_unused]] static const int first = malloc_trim(0);
  if (!heap_kept) return void(malloc_trim(0));
  // A large request merges the small free blocks, which would scatter the next pass's nodes.
  void* volatile block = std::malloc(1 << 20);
  std::free(block);
}

}  // namespace dynlab::detail

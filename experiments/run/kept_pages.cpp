#include "experiments/run/kept_pages.hpp"

#include <sys/resource.h>

#include <dynlab/layout/tuned/pages.hpp>

#include "experiments/core/memory.hpp"
#include "instrumentation/api/timing.hpp"

namespace dynlab::detail {

void keep_pages() {
  keep_heap();
  tuned::keep_freed_pages();
  when_memory_is_short([] {
    trim_heap();
    tuned::release_kept_pages();
  });
}

bool pages_are_kept() { return heap_is_kept(); }

double kernel_seconds() {
  rusage usage{};
  getrusage(RUSAGE_THREAD, &usage);
  return static_cast<double>(usage.ru_stime.tv_sec) + 1e-6 * static_cast<double>(usage.ru_stime.tv_usec);
}

}  // namespace dynlab::detail

#include "experiments/run/kept_pages.hpp"

#include <sys/resource.h>

#include <atomic>
#include <utility>

#include <dynlab/layout/tuned/pages.hpp>

#include "experiments/core/memory.hpp"
#include "instrumentation/system/heap.hpp"

namespace dynlab::detail {
namespace {

constexpr std::uint64_t kLargeClaimBytes = 64 << 20;

std::atomic<std::uint64_t> claimed_bytes{0};
std::atomic<std::uint64_t> releases{0};

// It counts before and after, so that no pass that overlaps it can miss it.
void release_pages() {
  ++releases;
  trim_heap();
  tuned::release_kept_pages();
  ++releases;
}

}  // namespace

void keep_pages() {
  keep_heap();
  tuned::keep_freed_pages();
  when_memory_is_short(release_pages);
}

bool pages_are_kept() { return heap_is_kept(); }

std::uint64_t page_releases() { return releases; }

void PageClaim::hold(std::uint64_t bytes) { claimed_bytes += bytes - std::exchange(bytes_, bytes); }

void PageClaim::end() {
  const std::uint64_t bytes = std::exchange(bytes_, 0);
  const std::uint64_t others = claimed_bytes -= bytes;
  if (pages_are_kept() && bytes > kLargeClaimBytes && bytes > others) release_pages();
}

double kernel_seconds() {
  rusage usage{};
  getrusage(RUSAGE_THREAD, &usage);
  return static_cast<double>(usage.ru_stime.tv_sec) + 1e-6 * static_cast<double>(usage.ru_stime.tv_usec);
}

}  // namespace dynlab::detail

// Page faults stay out of the times: a pass reuses the memory that the one before it has freed. Some virtual
// machines make a fault ten to fifty times as dear as hardware does.
#pragma once

#include <cstdint>

namespace dynlab::detail {

/// From now on freed memory stays mapped, for both layouts, until a claim gives it back or memory runs short.
/// Call it before any thread starts.
void keep_pages();
bool pages_are_kept();

/// How often kept pages have been given back. A run has its pages only while this stays the same.
std::uint64_t page_releases();

/// The memory that a run's passes reuse. So that the process holds little more than its runs need, a large
/// claim gives all kept pages back when it ends, unless the other claims together are larger.
class PageClaim {
 public:
  PageClaim() = default;
  ~PageClaim() { end(); }
  PageClaim(const PageClaim&) = delete;
  PageClaim& operator=(const PageClaim&) = delete;

  void hold(std::uint64_t bytes);
  void end();

 private:
  std::uint64_t bytes_ = 0;
};

/// The time that this thread has spent in the kernel.
double kernel_seconds();

}  // namespace dynlab::detail

// The heap, its allocator and the size of its pages.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace dynlab::detail {

/// Returns freed memory to the system, so that every pass faults in its own pages as the first did.
void start_afresh();

/// From now on the heap keeps its pages instead, `start_afresh` or not.
void keep_heap();
bool heap_is_kept();
/// Returns freed memory to the system, also from a heap that is kept.
void trim_heap();

/// Where this process gets huge pages, in the kernel's words: "always", "madvise" (only where it asks for
/// them) or "never". The first call finds out by trial, since the kernel, the parent process and malloc all
/// have a say.
const std::string& huge_pages();

/// With this in GLIBC_TUNABLES, malloc asks for huge pages.
inline constexpr std::string_view kHugeHeap = "glibc.malloc.hugetlb=1";

struct AllocatorSetup {
  std::string library;  ///< the path of a shared library that takes the place of glibc's malloc
  std::vector<std::string> variables;  ///< that tune it, as NAME=VALUE; without kHugeHeap

  /// Such as "glibc", or "libjemalloc.so.2 MALLOC_CONF=narenas:1".
  std::string describe() const;
};
AllocatorSetup allocator_setup();

}  // namespace dynlab::detail

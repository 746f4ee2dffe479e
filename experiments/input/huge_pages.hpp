#pragma once

#include <malloc.h>
#include <sys/mman.h>

#include <cstddef>
#include <memory>

namespace dynlab::detail {

/// Asks for huge pages behind a block that is about to be filled. With small pages, the faults cost as much
/// as the parsing. It is only a hint, so a refusal does not matter.
inline void prefer_huge_pages(void* block, std::size_t bytes) {
  constexpr std::size_t kHugePage = 2 << 20;
  // Only glibc's blocks with a mapping of their own are two words short of whole pages. Any other would leave
  // the request in the heap, and so give huge pages to whatever is measured next.
  if ((malloc_usable_size(block) + 2 * sizeof(void*)) % 4096 != 0) return;
  if (std::align(kHugePage, kHugePage, block, bytes) != nullptr) {
    madvise(block, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
  }
}

}  // namespace dynlab::detail

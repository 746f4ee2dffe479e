// The model's memory, from valgrind's half of the address space.
#include <algorithm>

#include "instrumentation/simulator/model/storage.hpp"
#include "instrumentation/simulator/tool/valgrind.hpp"

namespace dynlab::detail::model {
namespace {

constexpr std::size_t kHugePage = 2 << 20, kSlab = 32 << 20;

constinit std::uintptr_t slab_next = 0;
constinit std::uintptr_t slab_end = 0;

// valgrind 3.19 returns the address, and later ones the result of the system call. 0 is a failure.
[[maybe_unused]] std::uintptr_t address_in(void* result) { return reinterpret_cast<std::uintptr_t>(result); }
[[maybe_unused]] std::uintptr_t address_in(SysRes result) { return sr_isError(result) ? 0 : sr_Res(result); }

// The tables are looked up at random. valgrind has no call for this, and if it fails small pages serve.
void ask_for_huge_pages(std::uintptr_t address, std::size_t bytes) {
  constexpr long kMadviseHugePage = 14;
  long result = __NR_madvise;
  asm volatile("syscall"
               : "+a"(result)
               : "D"(address), "S"(bytes), "d"(kMadviseHugePage)
               : "rcx", "r11", "memory");
}

}  // namespace

void* zeroed_bytes(std::size_t bytes) {
  bytes = VG_ROUNDUP(bytes, 64);
  if (bytes > slab_end - slab_next) {
    const std::size_t size = VG_ROUNDUP(std::max(bytes, kSlab), kHugePage);
    const std::uintptr_t slab = address_in(VG_(am_shadow_alloc)(size + kHugePage));
    if (slab == 0) {
      VG_(printf)("the simulator ran out of memory\n");
      VG_(exit)(1);
    }
    slab_next = VG_ROUNDUP(slab, kHugePage);
    slab_end = slab_next + size;
    ask_for_huge_pages(slab_next, size);
  }
  slab_next += bytes;
  return reinterpret_cast<void*>(slab_next - bytes);  // NOLINT(performance-no-int-to-ptr)
}

}  // namespace dynlab::detail::model

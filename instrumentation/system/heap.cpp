#include "instrumentation/system/heap.hpp"

#include <dlfcn.h>
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <filesystem>
#include <memory>
#include <sstream>

namespace dynlab::detail {
namespace {

constexpr std::size_t kHugePageBytes = 2 << 20;

std::atomic<bool> heap_kept{false};

// A write to the start of a huge page brings in its end too.
bool gets_a_huge_page(void* block, std::size_t bytes) {
  if (block == nullptr || std::align(kHugePageBytes, kHugePageBytes, block, bytes) == nullptr) return false;
  madvise(block, kHugePageBytes, MADV_DONTNEED);
  *static_cast<volatile char*>(block) = 1;
  unsigned char end_is_there = 0;
  return mincore(static_cast<char*>(block) + kHugePageBytes - getpagesize(), 1, &end_is_there) == 0 &&
         (end_is_there & 1) != 0;
}

std::string try_huge_pages() {
  constexpr std::size_t kBytes =
      20 * kHugePageBytes;  // so large that malloc maps it, and learns nothing from it
  const std::unique_ptr<void, void (*)(void*)> block(std::malloc(kBytes), std::free);
  if (gets_a_huge_page(block.get(), kBytes)) return "always";
  void* const pages =
      mmap(nullptr, 2 * kHugePageBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  const bool on_request =
      madvise(pages, 2 * kHugePageBytes, MADV_HUGEPAGE) == 0 && gets_a_huge_page(pages, 2 * kHugePageBytes);
  munmap(pages, 2 * kHugePageBytes);
  return on_request ? "madvise" : "never";
}

std::string file_that_defines(const char* function) {
  Dl_info found{};
  return dladdr(dlsym(RTLD_NEXT, function), &found) != 0 ? found.dli_fname : "";
}

std::string without_huge_heap(const std::string& tunables) {
  std::istringstream all(tunables);
  std::string others;
  for (std::string tunable; std::getline(all, tunable, ':');) {
    if (!tunable.empty() && tunable != kHugeHeap) others += (others.empty() ? "" : ":") + tunable;
  }
  return others;
}

}  // namespace

void keep_heap() {
  huge_pages();  // the trial needs a block that was never used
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

const std::string& huge_pages() {
  static const std::string found = try_huge_pages();
  return found;
}

std::string AllocatorSetup::describe() const {
  std::string text = library.empty() ? "glibc" : std::filesystem::path(library).filename().string();
  for (const std::string& variable : variables) text += " " + variable;
  return text;
}

// The variables of glibc, jemalloc, tcmalloc, mimalloc and TBB all have MALLOC in their names, but for one.
AllocatorSetup allocator_setup() {
  AllocatorSetup setup{file_that_defines("malloc")};
  if (setup.library == file_that_defines("gnu_get_libc_version")) setup.library.clear();
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view variable = *entry;
    if (variable.find("MALLOC") < variable.find('=')) setup.variables.emplace_back(variable);
  }
  if (const char* tunables = std::getenv("GLIBC_TUNABLES"); tunables != nullptr) {
    if (const std::string others = without_huge_heap(tunables); !others.empty())
      setup.variables.push_back("GLIBC_TUNABLES=" + others);
  }
  std::sort(setup.variables.begin(), setup.variables.end());
  return setup;
}

}  // namespace dynlab::detail

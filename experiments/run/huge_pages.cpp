#include "experiments/run/huge_pages.hpp"

#include <sys/prctl.h>
#include <unistd.h>

#include <cstdlib>

#include "experiments/core/error.hpp"
#include "experiments/core/text.hpp"
#include "instrumentation/system/heap.hpp"
#include "instrumentation/system/process.hpp"

namespace dynlab::detail {

void check_huge_pages(const std::string& choice) {
  if (choice != "default" && choice != "all" && choice != "none")
    throw UsageError(unknown_name("choice of huge pages", choice, {"default", "all", "none"}));
}

void choose_huge_pages(const std::string& choice, char** argv) {
  check_huge_pages(choice);
  if (choice != "default") prctl(PR_SET_THP_DISABLE, choice == "none" ? 1 : 0, 0, 0, 0);
  const std::string& found = huge_pages();  // now, while the heap is unused
  if (choice == "default" || found == (choice == "none" ? "never" : "always")) return;
  if (choice == "none") throw UsageError("cannot turn huge pages off; is malloc set to take reserved ones?");
  if (found == "never")
    throw UsageError("the kernel gives no huge pages; see /sys/kernel/mm/transparent_hugepage/enabled");

  // glibc reads its settings only when a program starts.
  const char* const given = std::getenv("GLIBC_TUNABLES");
  std::string tunables = given != nullptr ? given : "";
  if (!tunables.ends_with(kHugeHeap)) {
    tunables.append(tunables.empty() ? "" : ":").append(kHugeHeap);
    setenv("GLIBC_TUNABLES", tunables.c_str(), 1);
    execv(own_executable().c_str(), argv);
  }
  throw UsageError(
      "cannot put the heap on huge pages: that takes the malloc of glibc 2.35 or later, or a kernel "
      "that is set to `always`");
}

}  // namespace dynlab::detail

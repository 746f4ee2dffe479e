// What the compiler and the linker are given in place of a C library, and of a part of valgrind's core.
#include "instrumentation/simulator/tool/valgrind.hpp"

extern "C" {

// The core has memcpy, memmove and memset. Where a version has these too, its own are taken.
[[gnu::weak]] int memcmp(const void* a, const void* b, SizeT bytes) { return VG_(memcmp)(a, b, bytes); }
[[gnu::weak]] int bcmp(const void* a, const void* b, SizeT bytes) { return VG_(memcmp)(a, b, bytes); }

// The linker puts this in place of reading each library's debug information. That is of no use here, takes
// longer than a small simulation, and fails on what newer compilers write.
ULong __wrap_vgPlain_di_notify_mmap(Addr, Bool, Int) { return 0; }
}

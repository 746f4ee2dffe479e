// Replaces the global `new` and `delete` with malloc and free plus a count. That measures any algorithm's
// memory, a user's too, and leaves the containers of `paper` on the default allocator.
#include "experiments/run/metering.hpp"

#include <malloc.h>

#include <cstdlib>

namespace dynlab::detail {
namespace {

void* allocate(std::size_t bytes, std::align_val_t alignment = {}) {
  MemoryMeter* const meter = installed_meter;
  if (meter != nullptr) meter->admit(bytes);
  const auto unit = static_cast<std::size_t>(alignment);
  void* const block = unit == 0 ? std::malloc(std::max<std::size_t>(bytes, 1)) : memalign(unit, bytes);
  if (block == nullptr) throw std::bad_alloc();
  if (meter != nullptr) meter->add(static_cast<std::int64_t>(malloc_usable_size(block)));
  return block;
}

void* allocate_or_null(std::size_t bytes, std::align_val_t alignment = {}) noexcept {
  try {
    return allocate(bytes, alignment);
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}

void release(void* block) noexcept {
  if (installed_meter != nullptr)
    installed_meter->held -= static_cast<std::int64_t>(malloc_usable_size(block));
  std::free(block);
}

}  // namespace

Metering::Metering(MemoryMeter& meter) { installed_meter = &meter; }
Metering::~Metering() { installed_meter = nullptr; }

}  // namespace dynlab::detail

// Every form is given, because a sanitizer's own would otherwise be paired with ours.
using dynlab::detail::allocate;
using dynlab::detail::allocate_or_null;
using dynlab::detail::release;
using Alignment = std::align_val_t;
using NoThrow = const std::nothrow_t&;

void* operator new(std::size_t bytes) { return allocate(bytes); }
void* operator new[](std::size_t bytes) { return allocate(bytes); }
void* operator new(std::size_t bytes, Alignment to) { return allocate(bytes, to); }
void* operator new[](std::size_t bytes, Alignment to) { return allocate(bytes, to); }
void* operator new(std::size_t bytes, NoThrow) noexcept { return allocate_or_null(bytes); }
void* operator new[](std::size_t bytes, NoThrow) noexcept { return allocate_or_null(bytes); }
void* operator new(std::size_t bytes, Alignment to, NoThrow) noexcept { return allocate_or_null(bytes, to); }
void* operator new[](std::size_t bytes, Alignment to, NoThrow) noexcept {
  return allocate_or_null(bytes, to);
}
void operator delete(void* block) noexcept { release(block); }
void operator delete[](void* block) noexcept { release(block); }
void operator delete(void* block, std::size_t) noexcept { release(block); }
void operator delete[](void* block, std::size_t) noexcept { release(block); }
void operator delete(void* block, Alignment) noexcept { release(block); }
void operator delete[](void* block, Alignment) noexcept { release(block); }
void operator delete(void* block, std::size_t, Alignment) noexcept { release(block); }
void operator delete[](void* block, std::size_t, Alignment) noexcept { release(block); }
void operator delete(void* block, NoThrow) noexcept { release(block); }
void operator delete[](void* block, NoThrow) noexcept { release(block); }
void operator delete(void* block, Alignment, NoThrow) noexcept { release(block); }
void operator delete[](void* block, Alignment, NoThrow) noexcept { release(block); }

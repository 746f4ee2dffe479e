// Tells the simulator which functions allocate. It watches them and replaces none, so that the heap is laid
// out as in a native run.
#pragma once

#include <cstddef>

namespace dynlab::detail {

/// Outside the one-pass simulator these do nothing. `argument` counts from 0, with `this`, and is the block's
/// size, or its index in `sizes` where that is given.
void watch_allocating(const void* function, unsigned argument, const std::size_t* sizes = nullptr);
/// `argument` is the block.
void watch_releasing(const void* function, unsigned argument);

/// malloc and its kin, and `new`.
void watch_standard_allocators();

}  // namespace dynlab::detail

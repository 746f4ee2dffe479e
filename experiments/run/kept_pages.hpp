// By default every pass faults in its own memory, and that is in its time. Some virtual machines make a
// fault ten to fifty times as dear as hardware does, so a process can be told to leave them out.
#pragma once

namespace dynlab::detail {

/// From now on freed memory stays mapped, for both layouts, unless memory runs short. Call it before any
/// thread starts.
void keep_pages();
bool pages_are_kept();

/// The time that this thread has spent in the kernel.
double kernel_seconds();

}  // namespace dynlab::detail

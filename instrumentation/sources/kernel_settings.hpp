// The kernel's settings that decide what the counters can do.
#pragma once

#include <map>
#include <string>

namespace dynlab::detail {

/// A hint on `perf_event_paranoid` if that stands in the way, and otherwise nothing.
std::string paranoid_hint();

// For bug reports. What cannot be read is left out.
using Facts = std::map<std::string, std::string>;
Facts kernel_facts();

}  // namespace dynlab::detail

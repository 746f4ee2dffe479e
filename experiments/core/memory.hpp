// How much memory this process may still take.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace dynlab::detail {

/// The least of the machine's available memory, the room under every enclosing cgroup limit and the room
/// under `ulimit -v`. `root` is where /proc and /sys are found.
std::uint64_t available_memory(const std::filesystem::path& root = "/");

/// `release` gives back memory that the process holds and does not use. Call it before any thread starts.
void when_memory_is_short(void (*release)());

/// Gives such memory back unless `bytes` are available, and returns whether it did.
bool make_room(double bytes);

/// Throws UsageError, saying that `what` needs so much, unless `bytes` are available.
void require_memory(double bytes, std::string_view what);

/// Such as "1.5 GiB".
std::string format_bytes(double bytes);

}  // namespace dynlab::detail

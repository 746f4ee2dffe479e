#include "experiments/core/memory.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <limits>
#include <optional>
#include <span>
#include <sstream>

#include "experiments/core/error.hpp"

namespace dynlab::detail {
namespace {

namespace fs = std::filesystem;
constexpr std::uint64_t kUnlimited = std::numeric_limits<std::uint64_t>::max();

// The number after `key` among "key number" lines, or the first number if `key` is empty.
std::optional<std::uint64_t> number_in(std::istream&& lines, std::string_view key) {
  for (std::string line; std::getline(lines, line);) {
    std::uint64_t value = 0;
    if (line.starts_with(key) && std::istringstream(line.substr(key.size())) >> value) return value;
  }
  return std::nullopt;
}

std::optional<std::uint64_t> read_number(const fs::path& path, std::string_view key = {}) {
  return number_in(std::ifstream(path), key);
}

struct CgroupFiles {
  const char* mount;
  std::span<const char* const> limits;
  const char* usage;
  std::span<const char* const> reclaimable;
};
// Above memory.high the kernel throttles the process, which spoils its times.
constexpr std::array kLimits1{"memory.limit_in_bytes"};
constexpr std::array kLimits2{"memory.max", "memory.high"};
// The kernel's caches count as usage, but give way. A file that was read twice is active.
constexpr std::array kCaches1{"total_inactive_file ", "total_active_file "};
constexpr std::array kCaches2{"inactive_file ", "active_file ", "slab_reclaimable "};
constexpr CgroupFiles kVersion1{"sys/fs/cgroup/memory", kLimits1, "memory.usage_in_bytes", kCaches1};
constexpr CgroupFiles kVersion2{"sys/fs/cgroup", kLimits2, "memory.current", kCaches2};

std::uint64_t cgroup_room(const fs::path& root, const CgroupFiles& files, fs::path group) {
  std::uint64_t room = kUnlimited;
  for (group = group.relative_path();; group = group.parent_path()) {
    const fs::path folder = root / files.mount / group;
    std::uint64_t limit = kUnlimited;
    for (const char* name : files.limits)
      limit = std::min(limit, read_number(folder / name).value_or(kUnlimited));
    if (limit != kUnlimited) {
      std::uint64_t used = read_number(folder / files.usage).value_or(0);
      for (const char* key : files.reclaimable)
        used -= std::min(used, read_number(folder / "memory.stat", key).value_or(0));
      room = std::min(room, limit - std::min(limit, used));
    }
    if (group.empty()) return room;
  }
}

constexpr double kAlwaysThere = 16 << 20;  // not worth reading /proc for
void (*release_unused_memory)() = nullptr;

}  // namespace

std::uint64_t available_memory(const fs::path& root) {
  const auto kibibytes = read_number(root / "proc/meminfo", "MemAvailable:");
  std::uint64_t room = kibibytes ? *kibibytes * 1024 : kUnlimited;

  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    if (line.starts_with("0::")) room = std::min(room, cgroup_room(root, kVersion2, line.substr(3)));
    if (const auto at = line.find(":memory:"); at != std::string::npos) {
      room = std::min(room, cgroup_room(root, kVersion1, line.substr(at + 8)));
    }
  }
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    std::ostringstream status;  // of one moment, since other threads allocate
    status << std::ifstream(root / "proc/self/status").rdbuf();
    const auto bytes = [&](auto key) {
      return number_in(std::istringstream(status.str()), key).value_or(0) * 1024;
    };
    // The heap keeps the addresses below a live block when it gives their pages back, and uses them again.
    const std::uint64_t used = bytes("VmSize:") - bytes("VmData:") + bytes("RssAnon:");
    room = std::min<std::uint64_t>(room, limit.rlim_cur - std::min<std::uint64_t>(limit.rlim_cur, used));
  }
  return room;
}

void when_memory_is_short(void (*release)()) { release_unused_memory = release; }

bool make_room(double bytes) {
  if (release_unused_memory == nullptr || bytes < kAlwaysThere ||
      bytes <= static_cast<double>(available_memory()))
    return false;
  release_unused_memory();
  return true;
}

void require_memory(double bytes, std::string_view what) {
  if (bytes < kAlwaysThere) return;
  make_room(bytes);
  const auto available = static_cast<double>(available_memory());
  if (bytes > available) {
    throw UsageError(fmt::format("{} needs {} of memory, and {} are available", what, format_bytes(bytes),
                                 format_bytes(available)));
  }
}

std::string format_bytes(double bytes) {
  constexpr std::array kUnits{"B", "KiB", "MiB", "GiB", "TiB", "PiB"};
  std::size_t unit = 0;
  for (; bytes >= 1024 && unit + 1 < kUnits.size(); ++unit) bytes /= 1024;
  return fmt::format("{:.{}f} {}", bytes, unit == 0 ? 0 : 1, kUnits[unit]);
}

}  // namespace dynlab::detail

#include <dynlab/cache_model.hpp>

#include <fmt/format.h>
#include <unistd.h>

#include <bit>
#include <cstdio>

#include <dynlab/profile.hpp>

namespace dynlab {
namespace {

constexpr std::uint64_t kLineBytes = 64;
constexpr std::uint64_t kLargestCache = std::uint64_t{1} << 30;

std::string describe_level(CacheModel::Level level) {
  const bool mebibytes = level.bytes % (1 << 20) == 0;
  return fmt::format("{} {} {}-way", level.bytes / (mebibytes ? 1048576.0 : 1024.0),
                     mebibytes ? "MiB" : "KiB", level.ways);
}

bool can_be_simulated(CacheModel::Level level) {
  return level.ways >= 1 && level.ways <= 64 && level.bytes >= 1024 && level.bytes <= kLargestCache &&
         level.bytes % (level.ways * kLineBytes) == 0 &&
         std::has_single_bit(level.bytes / level.ways / kLineBytes);
}

// The simulator needs a power of two of sets, so other caches get fewer sets and more ways.
CacheModel::Level host_level(const char* name, int size_key, int ways_key) {
  const long bytes = sysconf(size_key);
  const long ways = sysconf(ways_key);
  if (bytes >= 1024 && ways > 0 && bytes / ways >= 64) {
    const std::uint64_t way_bytes = std::bit_floor(static_cast<std::uint64_t>(bytes / ways));
    const CacheModel::Level level{bytes / way_bytes * way_bytes,
                                  static_cast<std::uint32_t>(bytes / way_bytes)};
    if (can_be_simulated(level)) return level;
  }
  throw Unavailable(fmt::format(
      "this machine reports {} bytes in {} ways for its {} cache, as virtual machines do; give the sizes "
      "instead, such as --cache-model 32K:8,1M:16,32M:16",
      bytes, ways, name));
}

}  // namespace

void CacheModel::check() const {
  for (const CacheModel::Level level : {l1d, l2, llc}) {
    if (can_be_simulated(level)) continue;
    throw Unavailable(fmt::format(
        "cannot simulate a cache of {}: it needs at most 1 GiB and 64 ways, and size / ways / 64 must be a "
        "power of two",
        describe_level(level)));
  }
}

CacheModel CacheModel::parse(const std::string& text) {
  // The Xeon E5-2643 v4 that Henzinger and Noe used.
  if (text == "paper") return {text, {32 << 10, 8}, {256 << 10, 8}, {20 << 20, 20}};
  if (text == "host") {
    return {text, host_level("first-level", _SC_LEVEL1_DCACHE_SIZE, _SC_LEVEL1_DCACHE_ASSOC),
            host_level("second-level", _SC_LEVEL2_CACHE_SIZE, _SC_LEVEL2_CACHE_ASSOC),
            host_level("last-level", _SC_LEVEL3_CACHE_SIZE, _SC_LEVEL3_CACHE_ASSOC)};
  }
  struct {
    unsigned size;
    std::array<char, 2> unit;
    unsigned ways;
  } parts[3]{};
  int length = 0;
  std::sscanf(text.c_str(), "%7u%1[KkMm]:%3u,%7u%1[KkMm]:%3u,%7u%1[KkMm]:%3u%n", &parts[0].size,
              parts[0].unit.data(), &parts[0].ways, &parts[1].size, parts[1].unit.data(), &parts[1].ways,
              &parts[2].size, parts[2].unit.data(), &parts[2].ways, &length);
  if (length == 0 || length != std::ssize(text)) {
    throw Unavailable(fmt::format(
        "unknown cache model '{}'; use paper, scaled, host, or size:ways for three levels, such as "
        "32K:8,256K:8,20M:20",
        text));
  }
  const auto read = [](const auto& part) {
    const int shift = part.unit[0] == 'K' || part.unit[0] == 'k' ? 10 : 20;
    return Level{std::uint64_t{part.size} << shift, part.ways};
  };
  CacheModel model{"custom", read(parts[0]), read(parts[1]), read(parts[2])};
  model.check();
  if (model.l1d.bytes > model.l2.bytes || model.l2.bytes > model.llc.bytes) {
    throw Unavailable(fmt::format("the levels of the cache model '{}' must go from small to large", text));
  }
  return model;
}

std::string CacheModel::describe() const {
  return fmt::format("{}: L1 {}, L2 {}, LL {}", name, describe_level(l1d), describe_level(l2),
                     describe_level(llc));
}

}  // namespace dynlab

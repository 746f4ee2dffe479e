#pragma once

#include <cstdint>
#include <string>

namespace dynlab {

struct CacheModel {
  struct Level {
    std::uint64_t bytes;
    std::uint32_t ways;
  };
  std::string name;
  Level l1d, l2, llc;

  /// "paper", "host", or three levels such as "32K:8,256K:8,20M:20". Throws Unavailable.
  static CacheModel parse(const std::string& text);
  std::string describe() const;
  /// Throws Unavailable if a level cannot be simulated.
  void check() const;
};

}  // namespace dynlab

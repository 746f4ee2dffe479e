#include "experiments/core/hash.hpp"

#include <fmt/format.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <vector>

#include "experiments/core/error.hpp"

namespace dynlab::detail {

std::uint64_t hash_number(std::string_view bytes, std::uint64_t seed) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

std::string hash_text(std::string_view bytes) { return fmt::format("{:016x}", hash_number(bytes)); }

std::string hash_file(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  XXH3_state_t state{};
  XXH3_64bits_reset(&state);
  std::vector<char> buffer(1 << 18);
  while (file) {
    file.read(buffer.data(), std::ssize(buffer));
    XXH3_64bits_update(&state, buffer.data(), file.gcount());
  }
  if (!file.eof()) throw UsageError(fmt::format("{}: {}", path.string(), std::strerror(errno)));
  return fmt::format("{:016x}", XXH3_64bits_digest(&state));
}

}  // namespace dynlab::detail

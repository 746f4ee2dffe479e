// Content hashes (XXH3, 64 bits). They are stored in records, so they must never change.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace dynlab::detail {

std::uint64_t hash_number(std::string_view bytes, std::uint64_t seed = 0);

/// Sixteen hexadecimal digits.
std::string hash_text(std::string_view bytes);

/// Throws UsageError if the file cannot be read.
std::string hash_file(const std::filesystem::path& path);

}  // namespace dynlab::detail

// Writing files so that neither a full disk nor a kill leaves half of one.
#pragma once

#include <filesystem>
#include <functional>
#include <string>

namespace dynlab::detail {

/// The file appears whole or not at all. Throws std::runtime_error.
void write_atomically(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write);
void write_atomically(const std::filesystem::path& path, const std::string& text);

/// A new name beside `path`, for a file that is not yet whole. The two functions below remove those that an
/// earlier process has left in their folder.
std::filesystem::path partial_name(const std::filesystem::path& path);

/// Throws UsageError if the file could not be written, or is the input.
void prepare_output_file(const std::filesystem::path& path, const std::filesystem::path& input);

/// Makes the folder, and throws UsageError if it cannot be written to.
void prepare_folder(const std::filesystem::path& folder);

/// Sixteen random hexadecimal digits.
std::string unique_suffix();

}  // namespace dynlab::detail

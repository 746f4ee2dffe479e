// Other programs, and the files that they are given.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace dynlab::detail {

/// Owns a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int descriptor = -1) : descriptor_(descriptor) {}
  Descriptor(Descriptor&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(descriptor_, other.descriptor_);
    return *this;
  }
  ~Descriptor();
  int get() const { return descriptor_; }
  /// Leads this process and its children to the file, whatever has become of its name.
  std::filesystem::path path() const;

  std::string contents() const;

  /// Throws std::system_error.
  void write(std::string_view bytes) const;

 private:
  int descriptor_;
};

/// A file without a name, in memory.
Descriptor anonymous_file();

/// The folder for them, whether it exists or not.
std::filesystem::path temporary_files();
/// Why no file can be made there, or empty.
std::string trouble_with_temporary_files();

class TemporaryFolder {
 public:
  TemporaryFolder();
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

struct Command {
  std::vector<std::string> arguments;
  std::optional<std::vector<std::string>> environment;  ///< in place of ours
  std::filesystem::path folder;
  int input = -1;  ///< a file that is read from its start; otherwise there is no input
  std::optional<double> time_limit;
  std::vector<int> shared;          ///< files that it gets from kSharedDescriptor on
  std::function<void()> meanwhile;  ///< is called now and then while it runs
  std::filesystem::path program;    ///< in place of the first argument
};

inline constexpr int kSharedDescriptor = 3;

struct Finished {
  int status = 0;  ///< the exit code, or 128 plus the signal
  bool timed_out = false;
  std::string output;
  std::string errors;
  std::uint64_t peak_bytes = 0;

  /// What it printed, shortened to one line.
  std::string summary() const;
};

/// No shell is involved, so arguments stay text. The program is killed if this process ends first. Throws
/// std::system_error if it cannot be started.
Finished run_process(const Command& command);

/// For a new child of `parent`: it is killed when that ends, or now if it has.
void end_with_parent(pid_t parent);

/// Prints to standard error, and exits with 1. Safe in a signal handler.
[[noreturn]] void exit_in_handler(std::string_view message);

/// Empty if the program is not on PATH.
std::filesystem::path find_program(const std::string& name);
/// Where this program was when it started.
std::filesystem::path own_executable();
/// Leads a child to the program that runs here, even after a rebuild has replaced its file.
std::filesystem::path running_executable();

}  // namespace dynlab::detail

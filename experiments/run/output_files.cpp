#include "experiments/run/output_files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fnmatch.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <fstream>
#include <random>

#include "experiments/core/error.hpp"
#include "instrumentation/system/process.hpp"

namespace dynlab::detail {
namespace {

namespace fs = std::filesystem;

fs::path folder_of(const fs::path& file) { return fs::absolute(file).parent_path(); }

// A recent one may still have its writer. The report follows the same rule, in output/files.py.
void remove_partial_files(const fs::path& folder) {
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(folder, ignored)) {
    if (fnmatch(".????????????????.partial", entry.path().filename().c_str(), 0) == 0 &&
        entry.last_write_time(ignored) < fs::file_time_type::clock::now() - std::chrono::minutes(1))
      fs::remove(entry, ignored);
  }
}

bool write_to(const fs::path& path, const std::function<void(std::ostream&)>& write) {
  std::ofstream out(path, std::ios::binary);
  if (out) write(out);
  if (out) out.close();
  return out.good();
}

// Until it is whole the file has no name, so it ends with the process. NFS has no such files.
bool write_partial(const fs::path& partial, const std::function<void(std::ostream&)>& write) {
  const Descriptor file(open(folder_of(partial).c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666));
  const fs::path path = file.get() >= 0 ? file.path() : partial;
  return write_to(path, write) && fsync(Descriptor(open(path.c_str(), O_RDONLY | O_CLOEXEC)).get()) == 0 &&
         (path == partial ||
          linkat(AT_FDCWD, path.c_str(), AT_FDCWD, partial.c_str(), AT_SYMLINK_FOLLOW) == 0);
}

}  // namespace

std::string unique_suffix() {
  std::random_device device;
  return fmt::format("{:08x}{:08x}", device(), device());
}

fs::path partial_name(const fs::path& path) {
  return path.parent_path() / ("." + unique_suffix() + ".partial");
}

void write_atomically(const fs::path& path, const std::function<void(std::ostream&)>& write) {
  // A device or a pipe, such as /dev/stdout, must not be replaced by a file.
  std::error_code ignored;
  const bool direct =
      fs::is_symlink(path, ignored) || (fs::exists(path, ignored) && !fs::is_regular_file(path));
  const fs::path partial = partial_name(path);
  if (direct ? write_to(path, write)
             : write_partial(partial, write) && std::rename(partial.c_str(), path.c_str()) == 0)
    return;
  const std::string cause = std::strerror(errno);
  fs::remove(partial, ignored);
  throw std::runtime_error(fmt::format("cannot write {}: {}", path.string(), cause));
}

void write_atomically(const fs::path& path, const std::string& text) {
  write_atomically(path, [&](std::ostream& out) { out << text; });
}

void prepare_output_file(const fs::path& path, const fs::path& input) {
  std::error_code ignored;
  std::string problem;
  if (access((fs::exists(path, ignored) ? path : folder_of(path)).c_str(), W_OK) != 0) {
    problem = std::strerror(errno);
  }
  if (fs::is_directory(path, ignored)) problem = "it is a folder";
  if (fs::equivalent(path, input, ignored)) problem = "it is the input";
  if (!problem.empty()) throw UsageError(fmt::format("cannot write {}: {}", path.string(), problem));
  remove_partial_files(folder_of(path));
}

void prepare_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (!error && access(folder.c_str(), W_OK) != 0) error = {errno, std::generic_category()};
  if (error)
    throw UsageError(fmt::format("cannot write to the folder {}: {}", folder.string(), error.message()));
  remove_partial_files(folder);
}

}  // namespace dynlab::detail

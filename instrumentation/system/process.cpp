#include "instrumentation/system/process.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <sstream>
#include <system_error>
#include <thread>

#include "instrumentation/system/watch.hpp"

namespace dynlab::detail {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail(int error, const std::string& what) {
  throw std::system_error(error, std::generic_category(), what);
}

std::vector<char*> pointers(const std::vector<std::string>& strings) {
  std::vector<char*> result(strings.size() + 1);
  std::transform(strings.begin(), strings.end(), result.begin(),
                 [](const std::string& text) { return const_cast<char*>(text.c_str()); });
  return result;
}

// To a child, /proc/self would be its own.
fs::path own_proc_folder() { return "/proc" / fs::read_symlink("/proc/self"); }

// Made before the child, which must not allocate.
struct Launch {
  fs::path program;
  fs::path folder;
  std::vector<char*> arguments;
  char* const* environment;
  std::vector<Descriptor> files;  // by the number that each is to have
  pid_t parent = getpid();
  volatile int error = 0;
};

[[noreturn]] void become(Launch& launch) {
  end_with_parent(launch.parent);
  for (int number = 0; number < std::ssize(launch.files); ++number) dup2(launch.files[number].get(), number);
  if (launch.folder.empty() || chdir(launch.folder.c_str()) == 0)
    execve(launch.program.c_str(), launch.arguments.data(), launch.environment);
  launch.error = errno;
  _exit(127);
}

// A fork would make every page of a running measurement fault again, and posix_spawn cannot tie the child's
// life to ours.
[[gnu::noinline]] pid_t start(Launch& launch) {
  const pid_t child = vfork();
  if (child == 0) become(launch);
  if (child < 0) launch.error = errno;
  if (child > 0 && launch.error != 0) waitpid(child, nullptr, 0);
  return child;
}

pid_t spawn(const Command& command, int output, int errors) {
  const std::string failure = "cannot run " + command.arguments.at(0);
  const std::vector<char*> environment =
      command.environment ? pointers(*command.environment) : decltype(environment){};
  Launch launch{command.program.empty() ? find_program(command.arguments[0]) : command.program,
                command.folder, pointers(command.arguments),
                command.environment ? environment.data() : environ};

  const Descriptor nothing = anonymous_file();
  std::vector<int> files{command.input >= 0 ? command.input : nothing.get(), output, errors};
  lseek(files[0], 0, SEEK_SET);
  files.insert(files.end(), command.shared.begin(), command.shared.end());
  // The copies lie above the numbers that they are to have, so that none takes the place of another.
  for (const int file : files) {
    if (launch.files.emplace_back(fcntl(file, F_DUPFD_CLOEXEC, files.size())).get() < 0) fail(errno, failure);
  }
  const pid_t child = start(launch);
  if (launch.error != 0) fail(launch.error, failure);
  return child;
}

}  // namespace

Descriptor::~Descriptor() {
  if (descriptor_ >= 0) close(descriptor_);
}

fs::path Descriptor::path() const { return own_proc_folder() / "fd" / std::to_string(descriptor_); }

std::string Descriptor::contents() const {
  std::string text(lseek(descriptor_, 0, SEEK_END), '\0');
  text.resize(std::max<ssize_t>(0, pread(descriptor_, text.data(), text.size(), 0)));
  return text;
}

void Descriptor::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail(errno, "cannot write");
    bytes.remove_prefix(std::max<ssize_t>(written, 0));
  }
}

Descriptor anonymous_file() {
  Descriptor file(memfd_create("dynlab", MFD_CLOEXEC));
  if (file.get() < 0) fail(errno, "memfd_create");
  return file;
}

fs::path temporary_files() {
  const char* const chosen = std::getenv("TMPDIR");
  return fs::absolute(chosen != nullptr && *chosen != '\0' ? chosen : "/tmp");
}

std::string trouble_with_temporary_files() {
  const fs::path folder = temporary_files();
  std::error_code ignored;
  const std::string trouble = !fs::exists(folder, ignored)         ? "does not exist"
                              : !fs::is_directory(folder, ignored) ? "is not a folder"
                              : access(folder.c_str(), W_OK | X_OK) != 0
                                  ? std::string("cannot be written to (") + std::strerror(errno) + ")"
                                  : "";
  return trouble.empty()
             ? ""
             : folder.string() + ", the folder for temporary files, " + trouble + "; set TMPDIR to another";
}

TemporaryFolder::TemporaryFolder() {
  if (const std::string trouble = trouble_with_temporary_files(); !trouble.empty())
    throw std::runtime_error(trouble);
  std::string pattern = temporary_files() / "dynlab-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) fail(errno, "cannot make " + pattern);
  path_ = pattern;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

std::string Finished::summary() const {
  std::string text = errors.empty() ? output : errors;
  text.resize(std::min<std::size_t>(text.find_last_not_of('\n') + 1, 400));
  std::replace(text.begin(), text.end(), '\n', ' ');
  return text.empty() ? "exit status " + std::to_string(status) : text;
}

Finished run_process(const Command& command) {
  const Descriptor output = anonymous_file();
  const Descriptor errors = anonymous_file();
  const auto started = std::chrono::steady_clock::now();
  const pid_t child = spawn(command, output.get(), errors.get());

  Finished finished;
  int status = 0;
  rusage usage{};
  while (true) {
    const bool watched = (command.time_limit || command.meanwhile) && !finished.timed_out;
    const pid_t ended = wait4(child, &status, watched ? WNOHANG : 0, &usage);
    if (ended == child) break;
    if (ended < 0 && errno != EINTR) fail(errno, "lost " + command.arguments[0]);
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
    try {
      if (command.meanwhile) command.meanwhile();
    } catch (...) {
      kill(child, SIGKILL);
      waitpid(child, nullptr, 0);
      throw;
    }
    if (command.time_limit && seconds_since(started) > *command.time_limit) {
      finished.timed_out = true;
      kill(child, SIGKILL);
    }
  }
  finished.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  finished.output = output.contents();
  finished.errors = errors.contents();
  finished.peak_bytes = static_cast<std::uint64_t>(usage.ru_maxrss) * 1024;
  return finished;
}

void end_with_parent(pid_t parent) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(1);
}

void exit_in_handler(std::string_view message) {
  [[maybe_unused]] const auto written = write(STDERR_FILENO, message.data(), message.size());
  _exit(1);
}

fs::path find_program(const std::string& name) {
  if (name.find('/') != std::string::npos) return access(name.c_str(), X_OK) == 0 ? fs::absolute(name) : "";
  const char* path = std::getenv("PATH");
  std::istringstream folders(path != nullptr ? path : "/usr/bin:/bin");
  for (std::string folder; std::getline(folders, folder, ':');) {
    const fs::path candidate = fs::path(folder) / name;
    if (access(candidate.c_str(), X_OK) == 0 && !fs::is_directory(candidate)) return fs::absolute(candidate);
  }
  return {};
}

fs::path own_executable() { return fs::read_symlink("/proc/self/exe"); }

fs::path running_executable() { return own_proc_folder() / "exe"; }

}  // namespace dynlab::detail

#include "experiments/sweep/crash_guard.hpp"

#include <fcntl.h>
#include <sched.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "experiments/run/output_files.hpp"
#include "instrumentation/system/inheritance.hpp"
#include "instrumentation/system/process.hpp"

namespace dynlab::detail {
namespace {

constexpr const char* kRestartVariable = "DYNLAB_RESTARTED";

char** arguments = nullptr;
std::vector<char*> environment;
cpu_set_t all_cpus;
thread_local const CrashGuard* active_guard = nullptr;
thread_local stack_t outer_stack;

// Returns only if it fails.
void restart(std::string_view message) {
  [[maybe_unused]] const auto written = ::write(STDERR_FILENO, message.data(), message.size());
  sched_setaffinity(0, sizeof all_cpus, &all_cpus);
  execve("/proc/self/exe", arguments, environment.data());
}

void on_crash(int signal) {
  if (active_guard != nullptr && active_guard->write_crash())
    restart("\nnote: a run crashed; it is recorded as failed, and the rest go on\n");
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

}  // namespace

void restart_after_crashes(char** argv) {
  static std::string marker = std::string(kRestartVariable) + "=1";
  arguments = argv;
  for (char** variable = environ; *variable != nullptr; ++variable) environment.push_back(*variable);
  environment.insert(environment.end(), {marker.data(), nullptr});
  sched_getaffinity(0, sizeof all_cpus, &all_cpus);
  struct sigaction action {};
  action.sa_handler = on_crash;
  action.sa_flags = SA_ONSTACK | SA_NODEFER;
  for (const int signal : kCrashSignals) sigaction(signal, &action, nullptr);
}

bool restarted_after_crash() { return std::getenv(kRestartVariable) != nullptr; }

CrashGuard::CrashGuard(const std::string& path, std::string crash_record, std::string hang_record)
    : path_(path),
      partial_path_(partial_name(path)),
      crash_record_(std::move(crash_record)),
      hang_record_(std::move(hang_record)),
      signal_stack_(1 << 16) {
  const stack_t stack{signal_stack_.data(), 0, signal_stack_.size()};
  sigaltstack(&stack, &outer_stack);
  active_guard = this;
}

CrashGuard::~CrashGuard() {
  active_guard = nullptr;
  sigaltstack(&outer_stack, nullptr);
}

bool CrashGuard::write(const std::string& record) const {
  const int file = open(partial_path_.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  return file >= 0 && ::write(file, record.data(), record.size()) == std::ssize(record) && close(file) == 0 &&
         std::rename(partial_path_.c_str(), path_.c_str()) == 0;
}

void CrashGuard::give_up_on_hang() const {
  if (write(hang_record_)) restart("\nnote: a run hung; it is recorded as time_limit, and the rest go on\n");
  exit_in_handler("error: a run hung, and its record cannot be written or the sweep restarted\n");
}

}  // namespace dynlab::detail

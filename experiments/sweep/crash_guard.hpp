// An algorithm that crashes takes the process with it, and one that hangs cannot be stopped within it. The
// guard records that run and starts the command again, which goes on with the others.
#pragma once

#include <string>
#include <vector>

namespace dynlab::detail {

/// Call once, on the main thread, before any is pinned.
void restart_after_crashes(char** argv);

/// Whether this process is such a restart.
bool restarted_after_crash();

/// While it lives, a crash on this thread writes `crash_record` to `path`.
class CrashGuard {
 public:
  CrashGuard(const std::string& path, std::string crash_record, std::string hang_record);
  ~CrashGuard();
  CrashGuard(const CrashGuard&) = delete;
  CrashGuard& operator=(const CrashGuard&) = delete;

  // Both are safe in a signal handler.
  bool write_crash() const { return write(crash_record_); }
  [[noreturn]] void give_up_on_hang() const;

 private:
  bool write(const std::string& record) const;

  std::string path_;
  std::string partial_path_;
  std::string crash_record_;
  std::string hang_record_;
  std::vector<char> signal_stack_;  // a stack overflow leaves the handler no room of its own
};

}  // namespace dynlab::detail

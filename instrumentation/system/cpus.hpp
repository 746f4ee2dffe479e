#pragma once

#include <sched.h>

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace dynlab::detail {

/// The fields of the first processor in /proc/cpuinfo.
using CpuInfo = std::map<std::string, std::string>;
CpuInfo cpu_info();

/// Reads a file such as "0-3,8".
std::set<int> read_cpu_list(const std::filesystem::path& path);

/// One logical CPU for each physical core that this thread may use. On a hybrid CPU these are the
/// performance cores, since the others have different counters and speeds.
std::vector<int> physical_cores();

/// `gettid`, which glibc 2.28 lacks.
pid_t kernel_thread_id();

/// Keeps the calling thread on one CPU while it lives: the given one, or else one of `physical_cores`.
class Pin {
 public:
  explicit Pin(std::optional<int> cpu = {});
  ~Pin();
  Pin(const Pin&) = delete;
  Pin& operator=(const Pin&) = delete;

  /// Moves to the next of `physical_cores`, which may have more room. A given CPU is never left.
  void move_on();

 private:
  cpu_set_t previous_{};
  std::vector<int> cores_;
  std::size_t place_ = 0;
};

}  // namespace dynlab::detail

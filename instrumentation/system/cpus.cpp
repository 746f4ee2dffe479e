#include "instrumentation/system/cpus.hpp"

#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <set>
#include <string>

namespace dynlab::detail {
namespace {

void stay_on(int cpu) {
  cpu_set_t only{};
  CPU_SET(cpu, &only);
  sched_setaffinity(0, sizeof only, &only);
}

}  // namespace

std::set<int> read_cpu_list(const std::filesystem::path& path) {
  std::set<int> cpus;
  std::ifstream file(path);
  for (int first = 0; file >> first; file.ignore()) {
    int last = first;
    if (file.peek() == '-') file.ignore() >> last;
    while (first <= last) cpus.insert(first++);
  }
  return cpus;
}

CpuInfo cpu_info() {
  CpuInfo fields;
  std::ifstream file("/proc/cpuinfo");
  for (std::string line; std::getline(file, line) && !line.empty();) {
    const auto colon = line.find(": ");
    if (colon == std::string::npos || colon == 0) continue;
    fields[line.substr(0, line.find_last_not_of("\t ", colon - 1) + 1)] = line.substr(colon + 2);
  }
  return fields;
}

std::vector<int> physical_cores() {
  cpu_set_t mask{};
  sched_getaffinity(0, sizeof mask, &mask);
  std::vector<int> allowed;
  for (int cpu = 0; cpu < CPU_SETSIZE; ++cpu) {
    if (CPU_ISSET(cpu, &mask)) allowed.push_back(cpu);
  }
  if (allowed.size() <= 1) return {allowed.empty() ? sched_getcpu() : allowed[0]};

  const std::set<int> fast = read_cpu_list("/sys/devices/cpu_core/cpus");
  const auto is_slow = [&](int cpu) { return !fast.contains(cpu); };
  if (!std::all_of(allowed.begin(), allowed.end(), is_slow)) std::erase_if(allowed, is_slow);

  std::set<int> taken;
  std::erase_if(allowed, [&](int cpu) {
    if (taken.contains(cpu)) return true;
    taken.merge(read_cpu_list("/sys/devices/system/cpu/cpu" + std::to_string(cpu) +
                              "/topology/thread_siblings_list"));
    return false;
  });
  return allowed;
}

pid_t kernel_thread_id() { return static_cast<pid_t>(syscall(SYS_gettid)); }

Pin::Pin(std::optional<int> cpu) : cores_(cpu ? std::vector{*cpu} : physical_cores()) {
  sched_getaffinity(0, sizeof previous_, &previous_);
  // The scheduler has put this thread where there is room, so it stays there if it may.
  const int current = sched_getcpu();
  const auto found = std::find(cores_.begin(), cores_.end(), current);
  place_ = found != cores_.end() ? found - cores_.begin() : current % cores_.size();
  stay_on(cores_[place_]);
}

void Pin::move_on() {
  if (cores_.size() > 1) stay_on(cores_[place_ = (place_ + 1) % cores_.size()]);
}

Pin::~Pin() { sched_setaffinity(0, sizeof previous_, &previous_); }

}  // namespace dynlab::detail

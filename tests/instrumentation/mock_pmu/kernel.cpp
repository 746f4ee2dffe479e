// The kernel's side: perf_event_open, reads of a group, and two files in /proc.
#include <fcntl.h>
#include <linux/perf_event.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <cstdarg>
#include <cstdio>
#include <fstream>
#include <mutex>
#include <set>
#include <sstream>

#include "tests/instrumentation/mock_pmu/mock.hpp"

namespace mock_pmu {
namespace {

std::string name_of(const perf_event_attr& event) {
  std::ostringstream name;
  name << (event.type == PERF_TYPE_RAW ? "raw" : event.type == PERF_TYPE_HW_CACHE ? "cache" : "generic");
  name << ':' << std::hex << event.config;
  return name.str();
}

bool is_among(const char* variable, const std::string& name) {
  std::istringstream words(setting(variable));
  for (std::string word; words >> word;) {
    if (word == name || name.starts_with(word + ":")) return true;
  }
  return false;
}

// The error that Linux gives on this CPU, or 0.
int refusal(const perf_event_attr& event, int group_size) {
  const bool last_level = event.type == PERF_TYPE_HW_CACHE && (event.config & 0xFF) == PERF_COUNT_HW_CACHE_LL;
  if (is_among("MOCK_PMU_ABSENT", name_of(event)) || (!cpu().intel && last_level)) return ENOENT;
  if (event.precise_ip != 0) {
    if (!cpu().intel) return ENOENT;
    const bool retired_load = event.type == PERF_TYPE_RAW && (event.config & 0xFF) == 0xD1;
    if (event.sample_period == 0 || !retired_load) return EINVAL;
  }
  const std::string counters = setting("MOCK_PMU_COUNTERS");
  return group_size > (counters.empty() ? cpu().counters : std::stoi(counters)) ? EINVAL : 0;
}

void log(const perf_event_attr& event) {
  if (setting("MOCK_PMU_LOG").empty()) return;
  std::ofstream(setting("MOCK_PMU_LOG"), std::ios::app)
      << name_of(event) << (event.sample_period != 0 ? " sampled" : "")
      << (event.precise_ip != 0 ? " precise" : "") << (event.exclude_kernel == 0 ? " with-kernel" : "")
      << '\n';
}

void turn_into_software(perf_event_attr& event) {
  const std::string name = name_of(event);
  // Without wakeup_events, Intel's precise samples gather in a buffer and raise no interrupt.
  const bool silent =
      is_among("MOCK_PMU_SILENT", name) || (event.precise_ip != 0 && event.wakeup_events == 0);
  if (silent && event.sample_period != 0) event.sample_period = 1ULL << 60;
  event.type = PERF_TYPE_SOFTWARE;
  event.config = is_among("MOCK_PMU_DEAD", name)     ? PERF_COUNT_SW_DUMMY
                 : setting("MOCK_PMU_CLOCK").empty() ? PERF_COUNT_SW_PAGE_FAULTS
                                                     : PERF_COUNT_SW_TASK_CLOCK;
  event.precise_ip = 0;
}

// A pinned group that has lost its counters reads as empty from then on.
bool is_lost(int descriptor, const long long* group) {
  constexpr long long kBeyondAnyTrial = 2000;
  static std::mutex mutex;
  static std::set<std::uint64_t> lost;
  std::uint64_t id = 0;
  if (ioctl(descriptor, PERF_EVENT_IOC_ID, &id) != 0) return false;
  const std::lock_guard lock(mutex);
  if (group[1] > kBeyondAnyTrial && lost.size() < std::stoul(setting("MOCK_PMU_LOSSES"))) lost.insert(id);
  return lost.contains(id);
}

FILE* open_file(const char* function, const char* path, const char* mode) {
  std::ostringstream text;
  if (std::string_view(path) == "/proc/cpuinfo") {
    text << "processor\t: 0\nvendor_id\t: " << (cpu().intel ? "GenuineIntel" : "AuthenticAMD")
         << "\ncpu family\t: " << cpu().family << "\nmodel\t\t: " << cpu().model << "\nmodel name\t: Mock "
         << cpu().name << "\nstepping\t: 1\ncpu MHz\t\t: 2000.000\n\n";
  } else if (std::string_view(path) == "/proc/sys/kernel/perf_event_paranoid") {
    text << setting("MOCK_PMU_PARANOID");
  }
  if (text.view().empty()) return real<FILE*(const char*, const char*)>(function)(path, mode);
  const int file = memfd_create("mock", MFD_CLOEXEC);
  return pwrite(file, text.view().data(), text.view().size(), 0) < 0 ? nullptr : fdopen(file, mode);
}

}  // namespace
}  // namespace mock_pmu

using namespace mock_pmu;

// Like the C library's, it passes on six arguments however many there are.
extern "C" long syscall(long number, ...) noexcept {
  std::array<long, 6> words{};
  va_list list;
  va_start(list, number);
  for (long& word : words) word = va_arg(list, long);
  va_end(list);

  perf_event_attr event{};
  if (number == SYS_perf_event_open) {
    event = *reinterpret_cast<perf_event_attr*>(words[0]);  // NOLINT(performance-no-int-to-ptr)
    if (event.type != PERF_TYPE_SOFTWARE) {
      thread_local int group_size = 0;
      group_size = static_cast<int>(words[3]) < 0 ? 1 : group_size + 1;
      if (const int error = refusal(event, group_size); error != 0) {
        errno = error;
        return -1;
      }
      log(event);
      turn_into_software(event);
      words[0] = reinterpret_cast<long>(&event);
    }
  }
  static const auto call = real<long(long, ...)>("syscall");
  return call(number, words[0], words[1], words[2], words[3], words[4], words[5]);
}

extern "C" ssize_t read(int descriptor, void* buffer, std::size_t bytes) {
  static const auto call = real<decltype(read)>("read");
  const ssize_t got = call(descriptor, buffer, bytes);
  const bool may_lose = got >= 16 && std::getenv("MOCK_PMU_LOSSES") != nullptr;
  return may_lose && is_lost(descriptor, static_cast<long long*>(buffer)) ? 0 : got;
}

extern "C" FILE* fopen(const char* path, const char* mode) { return open_file("fopen", path, mode); }
extern "C" FILE* fopen64(const char* path, const char* mode) { return open_file("fopen64", path, mode); }

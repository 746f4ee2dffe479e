// The kernel's generic events through perf_event_open, for CPUs that the installed PAPI does not know.
#include <fcntl.h>
#include <fmt/core.h>
#include <linux/perf_event.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <map>

#include "instrumentation/api/system.hpp"
#include "instrumentation/methods/sampling.hpp"
#include "instrumentation/sources/source.hpp"

namespace dynlab::detail {
namespace {

struct Event {
  std::uint32_t type;
  std::uint64_t config;
};

constexpr Event load_misses(std::uint64_t cache) {
  return {PERF_TYPE_HW_CACHE,
          cache | PERF_COUNT_HW_CACHE_OP_READ << 8 | PERF_COUNT_HW_CACHE_RESULT_MISS << 16};
}

// Under the names that PAPI gives them, so that `--events` means the same with both sources.
const std::map<std::string, Event>& generic_events() {
  static const std::map<std::string, Event> events{
      {"perf::CYCLES", {PERF_TYPE_HARDWARE, PERF_COUNT_HW_CPU_CYCLES}},
      {"perf::INSTRUCTIONS", {PERF_TYPE_HARDWARE, PERF_COUNT_HW_INSTRUCTIONS}},
      {"perf::BRANCH-MISSES", {PERF_TYPE_HARDWARE, PERF_COUNT_HW_BRANCH_MISSES}},
      {"perf::L1-DCACHE-LOAD-MISSES", load_misses(PERF_COUNT_HW_CACHE_L1D)},
      {"perf::LLC-LOAD-MISSES", load_misses(PERF_COUNT_HW_CACHE_LL)},
      {"perf::DTLB-LOAD-MISSES", load_misses(PERF_COUNT_HW_CACHE_DTLB)},
      {"perf::PAGE-FAULTS", {PERF_TYPE_SOFTWARE, PERF_COUNT_SW_PAGE_FAULTS}},
      {"perf::TASK-CLOCK", {PERF_TYPE_SOFTWARE, PERF_COUNT_SW_TASK_CLOCK}},
  };
  return events;
}

[[noreturn]] void fail(int error) {
  if (error == ENOENT || error == EOPNOTSUPP || error == ENODEV) {
    throw Unavailable("the CPU, or the virtual machine, does not offer this counter");
  }
  const bool denied = error == EACCES || error == EPERM;
  const std::string hint = paranoid_hint().empty() ? "a container may be blocking it" : paranoid_hint();
  throw Unavailable(fmt::format("perf_event_open: {}{}", std::strerror(error), denied ? "; " + hint : ""));
}

class PerfCounters final : public Counters {
 public:
  PerfCounters(const std::vector<std::string>& names, std::int32_t period) {
    for (const std::string& name : names) add(name, descriptors_.empty() ? period : 0);
    const int leader = descriptors_[0].get();
    if (period != 0) {
      const f_owner_ex owner{F_OWNER_TID, gettid()};
      if (fcntl(leader, F_SETSIG, sampling_signal()) != 0 || fcntl(leader, F_SETOWN_EX, &owner) != 0 ||
          fcntl(leader, F_SETFL, O_ASYNC) != 0) {
        fail(errno);
      }
    }
    if (ioctl(leader, PERF_EVENT_IOC_ENABLE, PERF_IOC_FLAG_GROUP) != 0) fail(errno);
  }

  void read(std::span<long long> values) override {
    std::array<long long, 1 + kMaxGroupSize> group{};  // the number of events, then their counts
    // A pinned group is never multiplexed. If it loses its counters, it reads as empty.
    if (::read(descriptors_[0].get(), group.data(), sizeof group) <= 0) {
      throw Unavailable("the counters are taken, perhaps by the NMI watchdog or another profiler");
    }
    std::copy_n(group.begin() + 1, descriptors_.size(), values.begin());
  }

 private:
  void add(const std::string& name, std::int32_t period) {
    const auto event = generic_events().find(name);
    if (event == generic_events().end()) throw Unavailable("not one of the kernel's generic events");
    const bool leads = descriptors_.empty();
    perf_event_attr attributes{};
    attributes.size = sizeof attributes;
    attributes.type = event->second.type;
    attributes.config = event->second.config;
    attributes.read_format = PERF_FORMAT_GROUP;
    attributes.sample_period = period;
    attributes.disabled = attributes.pinned = leads ? 1 : 0;
    attributes.exclude_kernel = attributes.exclude_hv = 1;
    const long descriptor = syscall(SYS_perf_event_open, &attributes, 0, -1,
                                    leads ? -1 : descriptors_[0].get(), PERF_FLAG_FD_CLOEXEC);
    if (descriptor < 0) fail(errno);
    descriptors_.emplace_back(static_cast<int>(descriptor));
  }

  std::vector<Descriptor> descriptors_;
};

class PerfSource final : public Source {
 public:
  std::vector<std::string> candidates(const MetricInfo& metric) const override {
    std::vector<std::string> names = metric.papi_names;
    std::erase_if(names, [](const std::string& name) { return !generic_events().contains(name); });
    return names;
  }

  std::string native_name(const std::string& event) const override { return event; }

  std::unique_ptr<Counters> open(const std::vector<std::string>& events, std::int32_t period) const override {
    return std::make_unique<PerfCounters>(events, period);
  }
};

}  // namespace

std::shared_ptr<const Source> perf_source() { return std::make_shared<const PerfSource>(); }

std::string paranoid_hint() {
  int level = 0;
  std::ifstream("/proc/sys/kernel/perf_event_paranoid") >> level;
  if (level <= 2) return "";
  return fmt::format("perf_event_paranoid is {}: run `sudo sysctl kernel.perf_event_paranoid=2`", level);
}

}  // namespace dynlab::detail

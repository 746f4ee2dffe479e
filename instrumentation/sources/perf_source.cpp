// Raw events and the kernel's generic ones through perf_event_open, for CPUs that the installed PAPI does not
// know.
#include <fcntl.h>
#include <fmt/format.h>
#include <linux/perf_event.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <map>

#include "instrumentation/passes/kernels.hpp"
#include "instrumentation/passes/samples.hpp"
#include "instrumentation/sources/event_table.hpp"
#include "instrumentation/sources/source.hpp"
#include "instrumentation/system/process.hpp"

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

std::optional<Event> find_event(const std::string& name) {
  if (is_raw_event(name)) return Event{PERF_TYPE_RAW, std::stoull(name.substr(1), nullptr, 16)};
  return generic_events().contains(name) ? std::optional(generic_events().at(name)) : std::nullopt;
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
  PerfCounters(const std::vector<std::string>& names, Sampling sampling) {
    for (const std::string& name : names) add(name, descriptors_.empty() ? sampling : Sampling{});
    const int leader = descriptors_[0].get();
    if (sampling.period != 0) {
      const f_owner_ex owner{F_OWNER_TID, kernel_thread_id()};
      if (fcntl(leader, F_SETSIG, sampling_signal()) != 0 || fcntl(leader, F_SETOWN_EX, &owner) != 0 ||
          fcntl(leader, F_SETFL, O_ASYNC) != 0) {
        fail(errno);
      }
    }
    if (ioctl(leader, PERF_EVENT_IOC_ENABLE, PERF_IOC_FLAG_GROUP) != 0) fail(errno);
  }

  void read(std::span<long long> values) override {
    std::array<long long, 1 + kMaxGroupSize> group{};  // the number of events, then their counts
    finish_memory_accesses();
    const ssize_t bytes = ::read(descriptors_[0].get(), group.data(), sizeof group);
    finish_memory_accesses();
    // A pinned group is never multiplexed. If it loses its counters, it reads as empty.
    if (bytes <= 0) throw Unavailable(kCountersTaken);
    std::copy_n(group.begin() + 1, descriptors_.size(), values.begin());
  }

 private:
  void add(const std::string& name, Sampling sampling) {
    const std::optional<Event> event = find_event(name);
    if (!event) throw Unavailable("neither a raw event nor one of the kernel's generic ones");
    const bool leads = descriptors_.empty();
    perf_event_attr attributes{};
    attributes.size = sizeof attributes;
    attributes.type = event->type;
    attributes.config = event->config;
    attributes.read_format = PERF_FORMAT_GROUP;
    attributes.sample_period = sampling.period;
    attributes.precise_ip = sampling.precise ? 1 : 0;
    attributes.wakeup_events = 1;  // or precise samples would gather in a buffer, with no interrupt for each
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
  bool takes(const std::string& event) const override { return find_event(event).has_value(); }

  std::string native_name(const std::string& event) const override { return event; }

  std::unique_ptr<Counters> open(const std::vector<std::string>& events, Sampling sampling) const override {
    return std::make_unique<PerfCounters>(events, sampling);
  }
};

}  // namespace

std::shared_ptr<const Source> perf_source() { return std::make_shared<const PerfSource>(); }

}  // namespace dynlab::detail

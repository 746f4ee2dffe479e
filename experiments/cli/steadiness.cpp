#include "experiments/cli/steadiness.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <map>

#include "experiments/run/profile_record.hpp"
#include "instrumentation/system/cpus.hpp"
#include "instrumentation/system/watch.hpp"

namespace dynlab::detail {
namespace {

constexpr double kNotableLoss = 0.02;
constexpr double kNotableShare = 0.1;

template <class T>
std::optional<T> first_word_of(const std::filesystem::path& path) {
  T word{};
  return std::ifstream(path) >> word ? std::optional(word) : std::nullopt;
}

// They are longer than a time slice, as those of all but the smallest runs are.
void spin_in_passes(double seconds, Steadiness& found) {
  constexpr double kPassSeconds = 0.02;
  std::vector<double> loop_times;
  for (const auto start = std::chrono::steady_clock::now();
       loop_times.empty() || seconds_since(start) < seconds;) {
    SpeedMeter speed;
    Watch watch;
    for (const auto from = std::chrono::steady_clock::now(); seconds_since(from) < kPassSeconds;)
      speed.tick(seconds_since(from));
    found.disturbed_passes += watch.stop().disturbed() ? 1 : 0;
    loop_times.push_back(speed.stop());
  }
  std::sort(loop_times.begin(), loop_times.end());
  found.passes = static_cast<int>(loop_times.size());
  found.slowed_share =
      static_cast<double>(loop_times.end() - std::upper_bound(loop_times.begin(), loop_times.end(),
                                                              kSameSpeed * loop_times[0])) /
      loop_times.size();
  found.speed_spread =
      loop_times[loop_times.size() - 1 - loop_times.size() / 10] / loop_times[loop_times.size() / 10];
}

}  // namespace

Steadiness measure_steadiness(double seconds, const std::filesystem::path& root) {
  const Pin pin;
  Steadiness found{.cpu = sched_getcpu()};
  const auto folder = root / fmt::format("sys/devices/system/cpu/cpu{}", found.cpu);
  const auto stat = root / "proc/stat";
  found.governor = first_word_of<std::string>(folder / "cpufreq/scaling_governor");
  found.load_average = first_word_of<double>(root / "proc/loadavg");
  std::map<int, std::optional<CpuSeconds>> siblings;
  for (const int cpu : read_cpu_list(folder / "topology/thread_siblings_list")) {
    if (cpu != found.cpu) siblings[cpu] = read_cpu_seconds(cpu, stat.c_str());
  }

  Watch watch;
  spin_in_passes(seconds, found);
  const PassClocks clocks = watch.stop();
  found.seconds = clocks.seconds;
  found.lost_share = clocks.lost_share();
  if (clocks.waiting_seconds) found.waiting_share = *clocks.waiting_seconds / clocks.seconds;
  if (clocks.steal_seconds) found.steal_share = *clocks.steal_seconds / clocks.seconds;
  for (const auto& [cpu, before] : siblings) {
    if (const auto after = read_cpu_seconds(cpu, stat.c_str()); before && after) {
      found.sibling_busy_share = std::clamp((after->busy - before->busy) / clocks.seconds,
                                            found.sibling_busy_share.value_or(0), 1.0);
    }
  }
  return found;
}

std::vector<Unsteadiness> causes_of(const Steadiness& found) {
  std::vector<Unsteadiness> causes;
  const auto add = [&](const char* cause, const char* what, double share, const char* fix) {
    causes.push_back({cause, fmt::format("{} for {:.0f}% of the time.", what, 100 * share), fix});
  };
  const double steal = found.steal_share.value_or(0);
  const double waiting = found.waiting_share.value_or(found.lost_share - steal);
  if (waiting > kNotableLoss) {
    add("load", "other work had this CPU, or a quota withheld it,", waiting,
        "stop that work (see top), start dynlab on an idle core (taskset -c N), or lift the quota (docker "
        "--cpus).");
  }
  if (steal > kNotableLoss) {
    add("steal", "the hypervisor took this CPU", steal,
        "use a virtual machine with dedicated cores, not a shared or burstable one, or bare metal.");
  }
  if (const double rest = found.lost_share - waiting - steal; rest > kNotableLoss) {
    add("stops", "the process was stopped or throttled", rest,
        "lift the CPU quota of its container or cgroup (docker --cpus, cpu.max).");
  }
  if (found.governor && *found.governor != "performance") {
    causes.push_back({"governor",
                      fmt::format("it is {}, so the clock rate follows the load.", *found.governor),
                      "sudo cpupower frequency-set --governor performance; on a laptop, plug it in."});
  }
  if (found.sibling_busy_share > kNotableShare) {
    add("sibling", "the other thread of this core was busy", *found.sibling_busy_share,
        "stop that work, or turn SMT off: echo off | sudo tee /sys/devices/system/cpu/smt/control.");
  } else if (found.slowed_share > kNotableShare) {
    add("speed", "the CPU ran slower than it can, as when it is hot or a hypervisor shares its core,",
        found.slowed_share,
        "use --precision, with which runs wait for its full speed, or a machine with dedicated cores.");
  }
  return causes;
}

Json examine_steadiness() {
  constexpr double kSeconds = 2;
  const Steadiness found = measure_steadiness(kSeconds);
  Json causes = Json::array();
  for (const auto& [cause, seen, fix] : causes_of(found))
    causes.push_back({{"cause", cause}, {"seen", seen}, {"fix", fix}});
  return {{"steady",
           found.disturbed_passes <= kNotableShare * found.passes && found.slowed_share <= kNotableShare},
          {"cpu", found.cpu},
          {"seconds", found.seconds},
          {"passes", found.passes},
          {"disturbed_passes", found.disturbed_passes},
          {"lost_share", found.lost_share},
          {"waiting_share", or_null(found.waiting_share)},
          {"steal_share", or_null(found.steal_share)},
          {"slowed_share", found.slowed_share},
          {"speed_spread", found.speed_spread},
          {"load_average", or_null(found.load_average)},
          {"governor", or_null(found.governor)},
          {"sibling_busy_share", or_null(found.sibling_busy_share)},
          {"causes", causes}};
}

}  // namespace dynlab::detail

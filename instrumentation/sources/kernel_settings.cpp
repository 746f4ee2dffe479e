#include "instrumentation/sources/kernel_settings.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "instrumentation/system/cpus.hpp"

namespace dynlab::detail {

std::string paranoid_hint() {
  int level = 0;
  std::ifstream("/proc/sys/kernel/perf_event_paranoid") >> level;
  if (level <= 2) return "";
  return fmt::format("perf_event_paranoid is {}: run `sudo sysctl kernel.perf_event_paranoid=2`", level);
}

Facts kernel_facts() {
  namespace fs = std::filesystem;
  Facts facts{{"root", geteuid() == 0 ? "yes" : "no"}};
  const auto read = [&](const std::string& name, const fs::path& path) {
    if (std::string line; std::getline(std::ifstream(path), line)) facts[name] = line;
  };
  for (const char* name : {"perf_event_paranoid", "perf_event_max_sample_rate", "perf_cpu_time_max_percent",
                           "perf_user_access", "nmi_watchdog"}) {
    read(name, fs::path("/proc/sys/kernel") / name);
  }
  read("smt_active", "/sys/devices/system/cpu/smt/active");
  std::error_code unreadable;
  for (const auto& entry : fs::directory_iterator("/sys/bus/event_source/devices", unreadable)) {
    const fs::path& pmu = entry.path();
    if (pmu.filename().string().starts_with("uncore")) continue;
    for (const char* name : {"type", "rdpmc", "cpus", "caps/pmu_name", "caps/max_precise"})
      read("pmu/" + (pmu.filename() / name).string(), pmu / name);
  }
  const CpuInfo cpu = cpu_info();
  for (const char* name : {"stepping", "microcode", "CPU variant", "CPU revision"}) {
    if (cpu.contains(name)) facts[name] = cpu.at(name);
  }
  if (cpu.contains("flags"))
    facts["hypervisor"] = cpu.at("flags").find(" hypervisor") != std::string::npos ? "yes" : "no";
  return facts;
}

}  // namespace dynlab::detail

// A library that makes any x86-64 machine look like one with hardware counters, to PAPI and to dynlab alike.
// Every hardware event becomes the kernel's count of page faults. PAPI's presets, libpfm's encodings, groups
// and overflow signals are then all real. rdpmc, skid and the meaning of the events are not.
//
//   MOCK_PMU           the CPU, from the list below
//   MOCK_PMU_LOG       a file that gets a line for each hardware event that is opened
//   MOCK_PMU_COUNTERS  how many fit in a group
//   MOCK_PMU_ABSENT    events that do not open, spelled as in the log; "raw" is all raw ones
//   MOCK_PMU_NO_RAW    if set, libpfm takes no raw events, though the kernel does
//   MOCK_PMU_DEAD      events that open and count nothing
//   MOCK_PMU_SILENT    events that count, and whose overflows never arrive
//   MOCK_PMU_LOSSES    so many groups lose their counters in the middle of a run
//   MOCK_PMU_PARANOID  the setting of perf_event_paranoid, for a user who is root
//   MOCK_PMU_CLOCK     if set, the events count nanoseconds
#pragma once

#include <dlfcn.h>

#include <array>
#include <cstdlib>
#include <string>
#include <string_view>

namespace mock_pmu {

struct Cpu {
  std::string_view name;
  const char* in_libpfm;  ///< a libpfm that is older than the CPU finds none, as on the real one
  bool intel;
  int family;
  int model;
  int counters;
};

inline constexpr std::array kCpus{
    Cpu{"broadwell", "bdw_ep", true, 6, 0x4F, 4},
    Cpu{"skylake", "skx", true, 6, 0x55, 4},
    Cpu{"icelake", "icx", true, 6, 0x6A, 8},
    Cpu{"sapphirerapids", "spr", true, 6, 0x8F, 8},
    Cpu{"unlisted", "bdw_ep", true, 6, 0x56, 4},  // PAPI knows it, and dynlab's table does not
    Cpu{"unknown", "none", true, 6, 0xFF, 4},     // neither does
    Cpu{"zen1", "amd64_fam17h_zen1", false, 0x17, 0x01, 5},
    Cpu{"zen3", "amd64_fam19h_zen3", false, 0x19, 0x01, 5},
    Cpu{"zen5", "amd64_fam1ah_zen5", false, 0x1A, 0x02, 5},
};

inline std::string setting(const char* name) {
  const char* const value = std::getenv(name);
  return value != nullptr ? value : "";
}

inline const Cpu& cpu() {
  for (const Cpu& known : kCpus) {
    if (known.name == setting("MOCK_PMU")) return known;
  }
  std::abort();
}

/// The function that ours takes the place of.
template <class Function>
Function* real(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

}  // namespace mock_pmu

// libpfm's side. It asks the processor itself, and LIBPFM_FORCE_PMU would hide the kernel's own events. So it
// is told to encode the events of every CPU, and PAPI is shown those of one.
#include <perfmon/pfmlib.h>

#include "tests/instrumentation/mock_pmu/mock.hpp"

namespace mock_pmu {
namespace {

std::array<std::string, 3> present() {
  return {cpu().in_libpfm, "perf", setting("MOCK_PMU_NO_RAW").empty() ? "perf_raw" : "none"};
}

// Calls `look_up` with the event in each PMU that is present, unless it names one, until that succeeds.
int in_present_pmus(std::string event, const auto& look_up) {
  // These two are in a PMU that libpfm fills in from the real processor.
  if (event == "LLC_MISSES") event = "LONGEST_LAT_CACHE:MISS";
  if (event == "LLC_REFERENCES") event = "LONGEST_LAT_CACHE:REFERENCE";
  if (event.find("::") != std::string::npos) return look_up(event.c_str());
  for (const std::string& pmu : present()) {
    if (const int result = look_up(std::string(pmu).append("::").append(event).c_str()); result >= 0)
      return result;
  }
  return PFM_ERR_NOTFOUND;
}

}  // namespace
}  // namespace mock_pmu

using namespace mock_pmu;

pfm_err_t pfm_get_pmu_info(pfm_pmu_t pmu, pfm_pmu_info_t* info) {
  const pfm_err_t result = real<decltype(pfm_get_pmu_info)>("pfm_get_pmu_info")(pmu, info);
  if (result != PFM_SUCCESS) return result;
  info->is_present = 0;
  for (const std::string& name : present()) info->is_present |= name == info->name ? 1 : 0;
  return result;
}

int pfm_find_event(const char* event) {
  return in_present_pmus(event, real<decltype(pfm_find_event)>("pfm_find_event"));
}

pfm_err_t pfm_get_os_event_encoding(const char* event, int levels, pfm_os_t system, void* result) {
  return in_present_pmus(event, [&](const char* name) {
    return real<decltype(pfm_get_os_event_encoding)>("pfm_get_os_event_encoding")(name, levels, system,
                                                                                  result);
  });
}

pfm_err_t pfm_initialize() {
  setenv("LIBPFM_ENCODE_INACTIVE", "1", 1);
  return real<decltype(pfm_initialize)>("pfm_initialize")();
}

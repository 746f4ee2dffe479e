// The table of events against libpfm's tables, and against the manual.

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <perfmon/pfmlib.h>

#include <fstream>
#include <sstream>

#include "instrumentation/sources/event_table.hpp"

namespace dynlab::detail {
namespace {

std::string first_event(Family family, std::string_view metric) {
  for (const EventRow& row : event_table()) {
    if (row.metric == metric && (row.families & family) != 0) return std::string(row.event);
  }
  return "";
}

// The event's number and unit mask.
std::string as_libpfm_encodes(const std::string& name) {
  std::array<std::uint64_t, 4> codes{};
  pfm_pmu_encode_arg_t encoding{.codes = codes.data(), .size = sizeof encoding, .count = codes.size()};
  const pfm_err_t result = pfm_get_os_event_encoding(name.c_str(), PFM_PLM3, PFM_OS_NONE, &encoding);
  return result == PFM_SUCCESS ? fmt::format("r{:04x}", codes[0] & 0xFFFF) : pfm_strerror(result);
}

TEST(EventTable, RawCodesAreThoseOfLibpfm) {
  setenv("MOCK_PMU", "zen3", 1);
  ASSERT_EQ(pfm_initialize(), PFM_SUCCESS);
  const auto expect = [](Family family, const char* pmu, const std::array<const char*, 5>& names) {
    constexpr std::array kMetrics{"l1d_misses", "l2_misses", "llc_misses", "dtlb_misses", "branch_misses"};
    for (std::size_t i = 0; i < names.size(); ++i) {
      const std::string name = fmt::format("{}::{}", pmu, names[i]);
      EXPECT_EQ(first_event(family, kMetrics[i]), as_libpfm_encodes(name)) << name;
    }
  };
  const auto intel = [](const char* last_level) {
    return std::array{"L1D:REPLACEMENT", "L2_RQSTS:ALL_DEMAND_MISS", last_level,
                      "DTLB_LOAD_MISSES:WALK_COMPLETED", "BR_MISP_RETIRED:ALL_BRANCHES"};
  };
  expect(kBroadwell, "bdw_ep", intel("LONGEST_LAT_CACHE:MISS"));
  expect(kSkylake, "skx", intel("MEM_LOAD_RETIRED:L3_MISS"));
  expect(kSkylake, "icx", intel("MEM_LOAD_RETIRED:L3_MISS"));
  expect(kSapphireRapids, "spr", intel("MEM_LOAD_RETIRED:L3_MISS"));
  expect(kZen2To4, "amd64_fam19h_zen3",
         {"REQUESTS_TO_L2_GROUP1:RD_BLK_L:RD_BLK_X:LS_RD_BLK_C_S:CHANGE_TO_X",
          "CORE_TO_L2_CACHEABLE_REQUEST_ACCESS_STATUS:LS_RD_BLK_C",
          "DEMAND_DATA_CACHE_FILLS_FROM_SYSTEM:MEM_IO_LCL:MEM_IO_RMT",
          "L1_DTLB_MISS:TLB_RELOAD_1G_L2_MISS:TLB_RELOAD_2M_L2_MISS:TLB_RELOAD_COALESCED_PAGE_MISS:"
          "TLB_RELOAD_4K_L2_MISS",
          "RETIRED_BRANCH_INSTRUCTIONS_MISPREDICTED"});

  EXPECT_EQ(first_event(kSkylake, "memory_lines"), as_libpfm_encodes("skx::LONGEST_LAT_CACHE:MISS"));
  std::string fills;
  for (const char* name : {"DEMAND_DATA_CACHE_FILLS_FROM_SYSTEM", "SOFTWARE_PREFETCH_DATA_CACHE_FILLS",
                           "HARDWARE_PREFETCH_DATA_CACHE_FILLS"})
    fills += as_libpfm_encodes(fmt::format("amd64_fam19h_zen3::{}:MEM_IO_LCL:MEM_IO_RMT", name)) + "+";
  EXPECT_EQ(first_event(kZen2To4, "memory_lines"),
            fills + as_libpfm_encodes("amd64_fam19h_zen3::L2_PREFETCH_MISS_L3:L2_HW_PREFETCHER"));
}

TEST(EventTable, ACpuThatIsNotListedGetsNoRawEvent) {
  const auto x86 = [](const char* vendor, const char* family, const char* model) {
    return family_of({{"vendor_id", vendor}, {"cpu family", family}, {"model", model}});
  };
  EXPECT_EQ(x86("GenuineIntel", "6", "79"), kBroadwell);
  EXPECT_EQ(x86("AuthenticAMD", "23", "49"), kZen2To4);
  EXPECT_EQ(family_of({{"CPU implementer", "0x41"}, {"CPU architecture", "8"}}), kArm);
  for (const Family family :
       {x86("GenuineIntel", "6", "255"), x86("GenuineIntel", "19", "79"), x86("AuthenticAMD", "26", "80"),
        x86("AuthenticAMD", "21", "1"), family_of({{"CPU implementer", "0x61"}, {"CPU architecture", "8"}}),
        family_of({})})
    EXPECT_EQ(family, kOtherFamily);
  for (const EventRow& row : event_table())
    EXPECT_FALSE((row.families & kOtherFamily) != 0 && row.event.starts_with("r")) << row.event;
}

TEST(EventTable, TheManualHasEveryRowInOrder) {
  std::string rows;
  for (const EventRow& row : event_table()) {
    std::string families;
    for (unsigned family = 1; family < kOtherFamily; family *= 2) {
      if ((row.families & family) == 0) continue;
      families += fmt::format("{}{}", families.empty() ? "" : ", ", family_name(static_cast<Family>(family)));
    }
    rows += fmt::format("| {} | {} | `{}`{}{} | {}{} |\n", row.metric,
                        row.families == kAnyFamily ? "any" : families, row.event, row.name.empty() ? "" : " ",
                        row.name, row.counts, row.precise ? "; precise" : "");
  }
  std::stringstream manual;
  manual << std::ifstream(DYNLAB_SOURCE_DIR "/docs/measuring.md").rdbuf();
  EXPECT_NE(manual.str().find("|---|\n" + rows + "\n"), std::string::npos) << "the table should be:\n"
                                                                           << rows;
}

}  // namespace
}  // namespace dynlab::detail

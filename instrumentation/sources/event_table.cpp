// The first rows of a metric are those nearest to one meaning, which is also the simulator's:
//   l1d_misses     lines brought into the first level
//   l2_misses      the first level's requests that miss the second, without the second's own prefetches
//   llc_misses     demand accesses that go to memory
//   memory_lines   lines read from memory, on demand or prefetched
//   dtlb_misses    page walks for data
//   branch_misses  mispredictions of every kind of branch
// They are raw events, so that both sources open the same one whatever PAPI knows of the CPU. A preset or a
// generic event is another one on each CPU, and comes after them. The codes and meanings are those of the
// event lists in Linux 6.12 (tools/perf/pmu-events) and in libpfm.
#include "instrumentation/sources/event_table.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>

namespace dynlab::detail {
namespace {

constexpr unsigned kIntel = kBroadwell | kSkylake | kSapphireRapids;
constexpr unsigned kZen = kZen1 | kZen2To4 | kZen5;
constexpr std::string_view kByPapi = "PAPI's choice for the CPU";

// perf::CACHE-MISSES is no llc_misses: it is the second level's on Zen, and the first level's on Arm.
constexpr std::array kEvents = std::to_array<EventRow>({
    {"cycles", kAnyFamily, "PAPI_TOT_CYC", "", "core cycles"},
    {"cycles", kAnyFamily, "perf::CYCLES", "", "core cycles"},
    {"instructions", kAnyFamily, "PAPI_TOT_INS", "", "instructions retired"},
    {"instructions", kAnyFamily, "perf::INSTRUCTIONS", "", "instructions retired"},

    {"l1d_misses", kIntel, "r0151", "L1D.REPLACEMENT", "lines brought in, prefetches included"},
    {"l1d_misses", kZen1 | kZen2To4, "re860", "l2_request_g1.all_dc",
     "lines asked of L2, prefetches and changes to writable included"},
    {"l1d_misses", kZen5, "re060", "l2_request_g1.all_dc", "lines asked of L2, prefetches included"},
    {"l1d_misses", kArm, "r0003", "L1D_CACHE_REFILL", "lines brought in for loads and stores"},
    {"l1d_misses", kAnyFamily, "PAPI_L1_DCM", "", kByPapi},
    {"l1d_misses", kAnyFamily, "perf::L1-DCACHE-LOAD-MISSES", "",
     "the kernel's choice for the CPU, on some for loads only"},

    {"l2_misses", kIntel, "r2724", "L2_RQSTS.ALL_DEMAND_MISS",
     "misses for data and code, without L2's prefetches"},
    {"l2_misses", kZen, "r0864", "l2_cache_req_stat.ls_rd_blk_c", "misses for data, without L2's prefetches"},
    {"l2_misses", kArm, "r0017", "L2D_CACHE_REFILL", "lines brought in for data, code and page walks"},
    {"l2_misses", kAnyFamily, "PAPI_L2_DCM", "", kByPapi},

    // Broadwell's count of retired loads that miss has errata. From Skylake on, r412e includes L2's
    // prefetches.
    {"llc_misses", kBroadwell, "r412e", "LONGEST_LAT_CACHE.MISS",
     "loads, stores, code and L1's prefetches that miss L3"},
    {"llc_misses", kSkylake | kSapphireRapids, "r20d1", "MEM_LOAD_RETIRED.L3_MISS",
     "loads that miss L3, without stores or prefetches", true},
    {"llc_misses", kZen2To4 | kZen5, "r4843", "ls_dmnd_fills_from_sys, from DRAM",
     "loads and stores filled from memory, without prefetches"},
    {"llc_misses", kArm, "r0037", "LL_CACHE_MISS_RD", "reads that miss the last level"},
    {"llc_misses", kAnyFamily, "perf::LLC-LOAD-MISSES", "",
     "the kernel's choice for the CPU, for loads only"},
    {"llc_misses", kAnyFamily, "PAPI_L3_TCM", "", "PAPI's choice for the CPU, on many with prefetches"},

    {"memory_lines", kSkylake | kSapphireRapids, "r412e", "LONGEST_LAT_CACHE.MISS",
     "requests that miss L3, with all prefetches but those into L3"},
    {"memory_lines", kZen2To4, "r4843+r4859+r485a+r1f72", "fills from DRAM and l2_pf_miss_l2_l3",
     "L1's fills from memory, on demand or prefetched, and L2's prefetches that miss L3"},
    {"memory_lines", kZen5, "r100004865", "l2_fill_rsp_src, from DRAM",
     "L2's fills from memory, with all prefetches"},

    {"dtlb_misses", kBroadwell | kSkylake, "r0e08", "DTLB_LOAD_MISSES.WALK_COMPLETED",
     "page walks for loads"},
    {"dtlb_misses", kSapphireRapids, "r0e12", "DTLB_LOAD_MISSES.WALK_COMPLETED", "page walks for loads"},
    {"dtlb_misses", kZen, "rf045", "ls_l1_d_tlb_miss.all_l2_miss", "page walks for data"},
    {"dtlb_misses", kArm, "r0034", "DTLB_WALK", "page walks for data"},
    {"dtlb_misses", kAnyFamily, "perf::DTLB-LOAD-MISSES", "",
     "the kernel's choice for the CPU: page walks on x86, misses of the first TLB on Arm"},
    {"dtlb_misses", kAnyFamily, "PAPI_TLB_DM", "",
     "PAPI's choice for the CPU: misses of the first TLB on AMD, mostly page walks elsewhere"},

    {"branch_misses", kIntel, "r00c5", "BR_MISP_RETIRED.ALL_BRANCHES", "retired branches of every kind"},
    {"branch_misses", kZen, "r00c3", "ex_ret_brn_misp", "retired branches of every kind"},
    {"branch_misses", kArm, "r0022", "BR_MIS_PRED_RETIRED", "retired branches of every kind"},
    {"branch_misses", kAnyFamily, "perf::BRANCH-MISSES", "",
     "branches of every kind, on Arm also speculative ones"},
    {"branch_misses", kAnyFamily, "PAPI_BR_MSP", "",
     "PAPI's choice for the CPU, on Intel conditional ones only"},

    {"page_faults", kAnyFamily, "perf::PAGE-FAULTS", "", "page faults"},
});

// A model that is not listed gets no raw event, since the same code may mean something else there.
Family intel_family(long model) {
  const auto among = [&](std::initializer_list<long> models) {
    return std::find(models.begin(), models.end(), model) != models.end();
  };
  if (among({0x3C, 0x3F, 0x45, 0x46, 0x3D, 0x47, 0x4F})) return kBroadwell;
  if (among({0x4E, 0x5E, 0x55, 0x8E, 0x9E, 0xA5, 0xA6, 0x6A, 0x6C, 0x7D, 0x7E, 0x8C, 0x8D, 0xA7}))
    return kSkylake;
  if (among({0x8F, 0xCF, 0xAD, 0xAE, 0x97, 0x9A, 0xB7, 0xBA, 0xBF, 0xAA, 0xAC})) return kSapphireRapids;
  return kOtherFamily;
}

Family amd_family(long family, long model) {
  if (family == 0x17) return model < 0x30 ? kZen1 : kZen2To4;
  if (family == 0x19) return kZen2To4;
  const bool zen5 = model < 0x50 || (model >= 0x60 && model < 0x80) || (model >= 0xD0 && model < 0xD8);
  return family == 0x1A && zen5 ? kZen5 : kOtherFamily;
}

}  // namespace

Family family_of(const CpuInfo& cpu) {
  const auto text = [&](const char* key) { return cpu.contains(key) ? cpu.at(key) : ""; };
  const auto number = [&](const char* key) { return std::strtol(text(key).c_str(), nullptr, 0); };
  if (text("vendor_id") == "GenuineIntel" && number("cpu family") == 6) return intel_family(number("model"));
  if (text("vendor_id") == "AuthenticAMD") return amd_family(number("cpu family"), number("model"));
  // Arm's own cores use the architecture's event numbers, and count nothing for one that they lack.
  return number("CPU implementer") == 0x41 && number("CPU architecture") >= 8 ? kArm : kOtherFamily;
}

std::string_view family_name(Family family) {
  switch (family) {
    case kBroadwell:
      return "Broadwell";
    case kSkylake:
      return "Skylake";
    case kSapphireRapids:
      return "Sapphire Rapids";
    case kZen1:
      return "Zen 1";
    case kZen2To4:
      return "Zen 2 to 4";
    case kZen5:
      return "Zen 5";
    case kArm:
      return "Arm";
    default:
      return "other";
  }
}

std::span<const EventRow> event_table() { return kEvents; }

std::string cpu_family() { return std::string(family_name(family_of(cpu_info()))); }

bool is_raw_event(std::string_view name) {
  return name.size() >= 2 && name.size() <= 17 && name[0] == 'r' &&
         name.find_first_of("0123456789") != std::string_view::npos &&  // "read" is a word
         name.find_first_not_of("0123456789abcdefABCDEF", 1) == std::string_view::npos;
}

const std::vector<MetricInfo>& metric_catalog() {
  static const std::vector<MetricInfo> catalog = [family = family_of(cpu_info())] {
    std::vector<MetricInfo> metrics{
        {"cycles", "CPU cycles in user mode"},
        {"instructions", "instructions retired"},
        {"l1d_misses", "first-level data cache misses"},
        {"l2_misses", "second-level data cache misses"},
        {"llc_misses", "last-level cache misses, on demand"},
        {"memory_lines", "lines read from memory, on demand or prefetched"},
        {"dtlb_misses", "data TLB misses"},
        {"branch_misses", "mispredicted branches"},
        {"page_faults", "page faults, counted by the kernel", {}, false},
    };
    for (MetricInfo& metric : metrics) {
      for (const EventRow& row : kEvents) {
        if (row.metric != metric.name || (row.families & family) == 0) continue;
        metric.candidates.push_back(
            {std::string(row.event), std::string(row.name), std::string(row.counts), row.precise});
      }
    }
    return metrics;
  }();
  return catalog;
}

}  // namespace dynlab::detail

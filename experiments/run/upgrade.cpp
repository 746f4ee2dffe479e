#include "experiments/run/upgrade.hpp"

#include "instrumentation/simulator/simulator.hpp"

namespace dynlab::detail {
namespace {

// Schema 1 timed the deferred work apart, and at first not at all. Nothing counted it.
void add_deferred_work(Json& record) {
  constexpr double kNegligibleShare = 0.01;
  constexpr double kClockNs = 200;
  const double ns = record.at("ns_per_update");
  if (!record.contains("settle_seconds")) {
    if (record.at("layout") == "tuned" || record.at("algorithm") == "RandR2Match")
      record["without_deferred"] = {"time", "counts"};
  } else if (!record["settle_seconds"].is_null()) {
    const double deferred_ns = 1e9 * record["settle_seconds"].get<double>();
    const double updates = record.at("timed_updates");
    if (deferred_ns < 0 || updates <= 0)
      throw std::runtime_error("its settle_seconds per update is not a time");
    record["ns_per_update"] = ns + deferred_ns / updates;
    if (deferred_ns > kNegligibleShare * ns * updates + kClockNs) record["without_deferred"] = {"counts"};
  }
}

void upgrade_simulation(Json& record) {
  Json& profile = record["profile"];
  Json& metrics = profile["metrics"];
  const auto qualify = [&](const char* metric, const char* how) {
    if (metrics.contains(metric) && metrics[metric].contains("model"))
      metrics[metric]["model"] = metrics[metric]["model"].get<std::string>() + how;
  };
  if (!profile.contains("simulator") && record["input"].value("warmup_updates", Json(0)) > 0) {
    for (const char* metric : {"l2_misses", "llc_misses"}) qualify(metric, ", empty after the warm-up");
  }
  if (record["provenance"]["huge_pages"] != "madvise") qualify("dtlb_misses", ", huge pages on request");
  profile.emplace("simulator", kCallgrind);
  profile.emplace("prefetcher", true);

  Json& total = profile["total"];
  if (!total.contains("llc_prefetched_lines") || total["llc_prefetched_lines"].is_null()) return;
  total["memory_lines"] = total.at("llc_misses").get<double>() + total["llc_prefetched_lines"].get<double>();
  metrics["memory_lines"] = Json(metrics.at("llc_misses"));
}

}  // namespace

void upgrade(Json& record) {
  record["schema"] = kSchema;
  record.emplace("disturbed", false);
  record["input"].emplace("reading", nullptr);
  Json& provenance = record["provenance"];
  provenance.emplace("pages", "fresh");
  provenance.emplace("huge_pages", "madvise");
  provenance.emplace("allocator", "glibc");
  provenance.emplace("concurrency", provenance.value("jobs", 1));
  if (record["status"] != "ok") return;
  add_deferred_work(record);
  if (record.value("profile", Json()).contains("total")) upgrade_simulation(record);
}

}  // namespace dynlab::detail

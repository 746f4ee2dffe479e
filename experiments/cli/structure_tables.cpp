#include "experiments/cli/structure_tables.hpp"

#include <fmt/format.h>

#include <map>

#include "experiments/core/table.hpp"
#include "experiments/core/text.hpp"

namespace dynlab::detail {
namespace {

// Of the smallest cache on the curve that has so many bytes, or else of the largest.
double misses_at(const Json& curve, std::uint64_t bytes) {
  std::size_t point = 0;
  while (point + 1 < curve["cache_bytes"].size() && curve["cache_bytes"][point] < bytes) ++point;
  return curve["misses_per_update"][point];
}

// The lines from memory tell little while most of them are first touches, which no cache saves.
const char* level_that_matters(const Row& row) {
  const Json curve = row.at("/profile/miss_curve");
  const double first_touches = curve["misses_per_update"].back();
  return misses_at(curve, row.at("/profile/cache_model/llc_bytes")) > 2 * first_touches ? "memory_lines"
                                                                                        : "l1d_misses";
}

// With their shares, until they hold most of the level's misses.
std::vector<std::pair<double, std::string>> largest_structures(const Json& structures, const char* level) {
  constexpr std::size_t kMostShown = 5;
  constexpr double kMostOfThem = 0.8;
  double all = 0;
  std::multimap<double, std::string, std::greater<>> by_misses;
  for (const auto& [name, figures] : structures.items())
    all += by_misses.emplace(figures[level].get<double>(), name)->first;
  std::vector<std::pair<double, std::string>> largest;
  double listed = 0;
  for (const auto& [misses, name] : by_misses) {
    if (largest.size() == kMostShown || listed >= kMostOfThem * all) break;
    largest.emplace_back(misses / all, name);
    listed += misses;
  }
  return largest;
}

void print_structures(const std::vector<Row>& rows) {
  const Cells levels{"l1d_misses", "l2_misses", "llc_misses", "memory_lines", "dtlb_misses"};
  Cells header{"algorithm", "layout", "structure", "share", "bytes/line"};
  header.insert(header.end() - 1, levels.begin(), levels.end());
  Table table("lllr");
  table.add(header);
  for (const Row& row : rows) {
    if (row.at("/profile/structures").is_null()) continue;
    Cells start = row.start();
    const char* const order = level_that_matters(row);
    for (const auto& [share, name] : largest_structures(row.at("/profile/structures"), order)) {
      const std::string path = "/profile/structures/" + escaped(name) + "/";
      Cells cells = std::exchange(start, {"", ""});
      cells.insert(cells.end(), {printable(name), fmt::format("{:.0f}% of {}", 100 * share, order)});
      for (const std::string& level : levels)
        cells.push_back(shown(row.middle(path + level), *row.middle("/timed_updates")));
      cells.push_back(shown(row.middle(path + "l1d_bytes_used_per_line")));
      table.add(cells);
    }
  }
  fmt::print("\nLargest structures, per update (SIMULATED)\n");
  table.print(2);
  fmt::print("  They are ordered by memory_lines or, where those are mostly first touches, by l1d_misses.\n");
}

void print_miss_curves(const std::vector<Row>& rows) {
  const Cells sizes{"32K", "128K", "512K", "2M", "8M", "32M", "128M", "512M"};
  print_section("Misses per update by size of cache, with no prefetcher (SIMULATED)", rows, sizes,
                [&](const Row& row, Cells& cells) {
                  const Json curve = row.at("/profile/miss_curve");
                  for (std::uint64_t bytes = 32 << 10; cells.size() < 2 + sizes.size(); bytes *= 4)
                    cells.push_back(shown(curve.is_null() ? Figure() : misses_at(curve, bytes)));
                });
}

}  // namespace

void print_structure_tables(const std::vector<Row>& rows) {
  print_structures(rows);
  print_miss_curves(rows);
}

}  // namespace dynlab::detail

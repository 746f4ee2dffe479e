#include "experiments/input/table/spells.hpp"

#include <dynlab/detail/edge_set.hpp>

#include "experiments/input/number_map.hpp"

namespace dynlab::detail {
namespace {

// At one moment, edges end, then edges start, then those end that have no duration.
void rank_within_moments(const std::vector<Update>& updates, Timeline& timeline,
                         const std::vector<std::uint64_t>& end_lines, const Lines& lines) {
  constexpr int kRanks = 3;
  auto line = end_lines.begin();
  Nanoseconds start = 0;
  for (std::size_t i = 0; i < updates.size(); ++i) {
    const Nanoseconds time = timeline[i];
    if (updates[i].is_insert()) {
      start = time;
      timeline.set(i, kRanks * time + 1);
      continue;
    }
    if (time < start)
      lines.fail_at(
          *line,
          "the edge ends before it starts; leave the end empty if there is none, or skip it with --columns");
    timeline.set(i, kRanks * time + (time == start ? 2 : 0));
    ++line;
  }
}

}  // namespace

void order_spells(std::vector<Update>& updates, Timeline& timeline,
                  const std::vector<std::uint64_t>& end_lines, const Lines& lines) {
  rank_within_moments(updates, timeline, end_lines, lines);
  timeline.sort(updates);
  NumberMap running(lines.locate(0, "the table of edges"));
  std::size_t kept = 0;
  for (const Update update : updates) {
    std::uint32_t& count = running[edge_key(update.u(), update.v())];
    if (count == NumberMap::kAbsent) count = 0;
    count = update.is_insert() ? count + 1 : count - 1;
    if (update.is_insert() || count == 0) updates[kept++] = update;
  }
  updates.resize(kept);
}

}  // namespace dynlab::detail

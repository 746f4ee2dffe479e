// One table of all edges would cost a cache miss per update. Instead the updates are dealt, in order, into
// parts by a hash of their edge; each part is judged with a table that fits the cache; and a second deal
// collects the verdicts, which needs no stored positions because it visits the same places.
#include <numeric>
#include <span>

#include "experiments/core/progress.hpp"
#include "experiments/core/text.hpp"
#include "experiments/input/hash_map.hpp"
#include "experiments/input/limits.hpp"

namespace dynlab::detail {
namespace {

constexpr std::size_t kUpdatesPerPart = 10'000;  // its table fits a second-level cache
constexpr std::size_t kMaxParts = 1 << 11;       // dealing into more thrashes the TLB
constexpr std::size_t kAhead = 8;                // records in a cache line

// An edge in the upper 62 bits, and two flags that describe the update.
using Record = std::uint64_t;
constexpr Record kErase = 1;
constexpr Record kReversed = 2;
constexpr Record kFlags = 3;
constexpr Record kDropped = ~Record{0};  // no edge has both ends at kMaxVertices

Record record_of(Update update, Direction direction) {
  const Record low = std::min(update.u(), update.v());
  const Record high = std::max(update.u(), update.v());
  const bool reversed = direction == Direction::directed && update.u() > update.v();
  return low << 33 | high << 2 | (reversed ? kReversed : 0) | (update.is_insert() ? 0 : kErase);
}

// Overwrites the records that do not change the graph with kDropped. `arcs` says which directions of an
// edge are present.
void judge(std::span<Record> part, HashMap<std::uint8_t>& arcs, Skipped& skipped) {
  arcs.clear_no_resize();
  for (Record& record : part) {
    if (record >> 33 == (record >> 2 & kMaxVertices)) {
      ++skipped.loops;
      record = kDropped;
      continue;
    }
    std::uint8_t& present = arcs[record & ~kFlags];
    const int before = present;
    const int arc = (record & kReversed) != 0 ? 2 : 1;
    const bool erase = (record & kErase) != 0;
    present = erase ? before & ~arc : before | arc;
    if ((before == 0) != (present == 0)) continue;
    record = kDropped;
    skipped.repeats += erase ? 0 : 1;
    skipped.absent += erase && before == present ? 1 : 0;
  }
}

// Calls `visit` with the place of each update's record, which `cursors` has for each part.
template <class Visit>
void deal(const std::vector<Update>& updates, Record factor, std::vector<std::size_t>& cursors, Visit visit) {
  for (std::size_t i = 0; i < updates.size(); ++i) {
    const Record edge = record_of(updates[i], Direction::undirected) & ~kFlags;
    visit(i, cursors[(edge * factor >> 32) * cursors.size() >> 32]++);
  }
}

}  // namespace

void clean(Sequence& sequence, Direction direction) {
  std::vector<Update>& updates = sequence.updates;
  const std::size_t total = updates.size();
  require_memory(1.0 * total * sizeof(Record),
                 fmt::format("{}: cleaning {} updates", printable(sequence.name), total));
  Progress progress("cleaning " + sequence.name);
  const Record factor = SaltedHash()(0) | 1;  // a random odd one spreads any edges evenly
  std::vector<std::size_t> starts(std::min(total / kUpdatesPerPart + 1, kMaxParts));
  deal(updates, factor, starts, [](auto, auto) {});
  std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), std::size_t{0});
  auto records = std::make_unique_for_overwrite<Record[]>(total + kAhead);
  prefer_huge_pages(records.get(), total * sizeof(Record));
  const auto record_at = [&](std::size_t place) -> Record& {
    __builtin_prefetch(&records[place + kAhead]);  // the hardware does not follow this many streams
    return records[place];
  };
  std::vector<std::size_t> ends = starts;
  deal(updates, factor, ends,
       [&](auto i, auto place) { record_at(place) = record_of(updates[i], direction); });

  HashMap<std::uint8_t> arcs;
  arcs.resize(std::min(total, kUpdatesPerPart) + 1);
  Skipped& skipped = sequence.skipped = {};
  for (std::size_t part = 0; part < starts.size(); ++part) {
    judge({&records[starts[part]], &records[ends[part]]}, arcs, skipped);
    progress.show(1.0 * part / starts.size());
  }
  // Deleting one direction while the other stays is dropped too, but only after a repeat.
  if (skipped.loops + skipped.repeats + skipped.absent > 0) {
    std::size_t kept = 0;
    deal(updates, factor, starts, [&, warmup = sequence.warmup_updates](auto i, auto place) {
      if (record_at(place) != kDropped) return void(updates[kept++] = updates[i]);
      sequence.warmup_updates -= i < warmup ? 1 : 0;
    });
    updates.resize(kept);
  }
  records.reset();
  // Only now, so that the copy takes the place of the scratch.
  if (updates.size() < updates.capacity() * 0.9) updates.shrink_to_fit();
}

Sequence cleaned_copy(const Sequence& sequence, Direction direction) {
  require_memory(1.0 * sequence.updates.size() * sizeof(Update),
                 printable(sequence.name) + ": reading further");
  Sequence copy = sequence;
  clean(copy, direction);
  return copy;
}

}  // namespace dynlab::detail

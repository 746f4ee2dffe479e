// One table of all edges would cost a cache miss per update. Instead the updates are dealt, in order, into
// parts by a hash of their edge; each part is judged with a table that fits the cache; and a second deal
// collects the verdicts, which needs no stored positions because it visits the same places.
#include "experiments/input/clean.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <memory>
#include <numeric>
#include <span>
#include <utility>

#include "experiments/core/memory.hpp"
#include "experiments/core/progress.hpp"
#include "experiments/core/text.hpp"
#include "experiments/input/huge_pages.hpp"
#include "experiments/input/number_map.hpp"

namespace dynlab::detail {
namespace {

constexpr std::size_t kUpdatesPerPart = 1 << 15;  // its table fits a second-level cache
constexpr std::size_t kMaxParts = 1 << 11;        // dealing into more thrashes the TLB
constexpr std::size_t kAhead = 8;                 // records in a cache line

// An edge in the upper 62 bits and two flags. In a record they describe the update; in a table slot they
// say which directions are present.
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

bool is_loop(Update update) { return update.u() == update.v(); }

class Judge {
 public:
  Judge(const SaltedHash& hash, std::string what) : hash_(hash), what_(std::move(what)) {}

  /// Overwrites the records that do not change the graph with kDropped.
  void judge(std::span<Record> part) {
    // A part is huge only if an edge recurs often, so the table grows with the edges, not with the part.
    slots_.assign(std::bit_ceil(3 * std::min(part.size(), 2 * kUpdatesPerPart) + 2), 0);
    std::size_t edges = 0;
    for (Record& record : part) {
      if (2 * edges >= slots_.size()) grow();
      const Record edge = record & ~kFlags;
      Record& slot = find(edge);
      edges += slot == 0 ? 1 : 0;

      const Record before = slot & kFlags;
      const Record arc = (record & kReversed) != 0 ? 2 : 1;
      const bool erase = (record & kErase) != 0;
      const Record after = erase ? before & ~arc : before | arc;
      slot = edge | after;
      if ((before == 0) != (after == 0)) continue;
      record = kDropped;
      ++(!erase ? repeats : before == after ? absent : outlived);
    }
  }

  std::uint64_t repeats = 0;
  std::uint64_t absent = 0;
  std::uint64_t outlived = 0;  ///< deletions of one direction while the other stays

 private:
  // Zero marks a free slot: it would be the loop at vertex 0.
  Record& find(Record edge) {
    for (std::size_t at = hash_(edge);; ++at) {
      Record& slot = slots_[at & (slots_.size() - 1)];
      if (slot == 0 || (slot & ~kFlags) == edge) return slot;
    }
  }

  void grow() {
    require_memory(2.0 * slots_.size() * sizeof(Record), what_);
    for (const Record slot : std::exchange(slots_, std::vector<Record>(2 * slots_.size()))) {
      if (slot != 0) find(slot & ~kFlags) = slot;
    }
  }

  SaltedHash hash_;
  std::string what_;
  std::vector<Record> slots_;
};

class Parts {
 public:
  Parts(const std::vector<Update>& updates, Direction direction, const SaltedHash& hash)
      : direction_(direction),
        hash_(hash),
        count_(std::min(updates.size() / kUpdatesPerPart + 1, kMaxParts)),
        starts_(count_ + 1),
        records_(std::make_unique_for_overwrite<Record[]>(updates.size() + kAhead)) {
    prefer_huge_pages(records_.get(), updates.size() * sizeof(Record));
    for (const Update update : updates) {
      if (!is_loop(update)) ++starts_[part_of(update) + 1];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    rewind();
    for (const Update update : updates) {
      if (!is_loop(update)) next_place(update) = record_of(update, direction);
    }
    rewind();
  }

  std::size_t count() const { return count_; }
  std::size_t records() const { return starts_.back(); }
  std::span<Record> operator[](std::size_t part) {
    return {records_.get() + starts_[part], records_.get() + starts_[part + 1]};
  }

  /// Where the record of `update` lies, if called for all updates but the loops, in order.
  Record& next_place(Update update) {
    Record* const place = &records_[cursors_[part_of(update)]++];
    __builtin_prefetch(place + kAhead);  // the hardware does not follow this many streams
    return *place;
  }

 private:
  void rewind() { cursors_ = starts_; }

  // The upper half of the hash, since the tables use the lower.
  std::size_t part_of(Update update) const {
    return (hash_(record_of(update, direction_) & ~kFlags) >> 32) * count_ >> 32;
  }

  Direction direction_;
  SaltedHash hash_;
  std::size_t count_;
  std::vector<std::size_t> starts_;
  std::vector<std::size_t> cursors_;
  std::unique_ptr<Record[]> records_;
};

void remove_dropped(Sequence& sequence, Parts& parts) {
  std::vector<Update>& updates = sequence.updates;
  const std::uint64_t warmup = sequence.warmup_updates;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < updates.size(); ++i) {
    if (!is_loop(updates[i]) && parts.next_place(updates[i]) != kDropped) {
      updates[kept++] = updates[i];
    } else if (i < warmup) {
      --sequence.warmup_updates;
    }
  }
  updates.resize(kept);
}

// Returns what to call the work if the memory runs out later.
std::string require_scratch(const Sequence& sequence) {
  const std::size_t total = sequence.updates.size();
  std::string what = fmt::format("{}: cleaning {} updates", printable(sequence.name), total);
  require_memory(1.0 * total * sizeof(Record), what);
  return what;
}

}  // namespace

std::uint64_t count_clean_timed_updates(const Sequence& sequence) {
  const SaltedHash hash;
  Judge judge(hash, require_scratch(sequence));
  Parts parts(sequence.updates, Direction::undirected, hash);
  for (std::size_t part = 0; part < parts.count(); ++part) judge.judge(parts[part]);
  std::uint64_t count = 0;
  for (std::size_t i = 0; i < sequence.updates.size(); ++i) {
    const Update update = sequence.updates[i];
    if (!is_loop(update) && parts.next_place(update) != kDropped && i >= sequence.warmup_updates) ++count;
  }
  return count;
}

void clean(Sequence& sequence, Direction direction) {
  const std::size_t total = sequence.updates.size();
  const SaltedHash hash;
  Judge judge(hash, require_scratch(sequence));
  Progress progress("cleaning " + sequence.name);
  {
    Parts parts(sequence.updates, direction, hash);
    for (std::size_t part = 0; part < parts.count(); ++part) {
      judge.judge(parts[part]);
      progress.show(1.0 * part / parts.count());
    }
    sequence.skipped = {.loops = total - parts.records(), .repeats = judge.repeats, .absent = judge.absent};
    if (sequence.skipped.loops + judge.repeats + judge.absent + judge.outlived > 0) {
      remove_dropped(sequence, parts);
    }
  }
  // Only now, so that the copy takes the place of the scratch.
  if (sequence.updates.size() < sequence.updates.capacity() * 0.9) sequence.updates.shrink_to_fit();
  if (judge.outlived > 0) {
    sequence.notes.push_back(
        fmt::format("{}: deletions that left their edge in place, since its other direction was present: {}",
                    printable(sequence.name), judge.outlived));
  }
}

}  // namespace dynlab::detail

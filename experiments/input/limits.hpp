// How far a file is read: no allocation outgrows the memory, and no parser goes far beyond `--limit`.
#pragma once

#include <malloc.h>
#include <sys/mman.h>

#include "experiments/core/memory.hpp"
#include "experiments/input/fields.hpp"
#include "experiments/input/formats.hpp"

namespace dynlab::detail {

/// The vertex count of a header, if this machine could run a graph of that size.
inline Vertex declared_vertices(std::uint64_t count, const Lines& lines) {
  constexpr double kBytesPerVertex = 32;  // about the least that an algorithm keeps
  if (count > kMaxVertices)
    lines.fail("the header declares {} vertices, and the limit is {}", count, kMaxVertices);
  require_memory(kBytesPerVertex * count,
                 lines.locate(lines.number(), fmt::format("a graph of {} vertices", count)));
  return static_cast<Vertex>(count);
}

/// The vertex that `id` stands for among `count` vertices numbered from `first`.
inline Vertex declared_id(std::string_view id, Vertex first, Vertex count, const Lines& lines) {
  const auto number = to_whole(id);
  if (!number) lines.fail("expected a vertex number, found {}", quote(id));
  if (*number < first || *number - first >= count)
    lines.fail("vertex {} is outside the declared range {}..{}", *number, first, -1LL + count + first);
  return static_cast<Vertex>(*number - first);
}

/// A header's count of `things` may be wrong, and the rows decide.
inline void note_count(std::uint64_t declared, std::uint64_t held, std::string_view things,
                       std::uint64_t line, const Lines& lines) {
  if (declared == held) return;
  lines.note_at(line, fmt::format("the header declares {} {}, but there are {}", declared, things, held));
}

/// Asks for huge pages behind a block that is about to be filled. With small pages, the faults cost as much
/// as the parsing. It is only a hint, so a refusal does not matter.
inline void prefer_huge_pages(void* block, std::size_t bytes) {
  constexpr std::size_t kHugePage = 2 << 20;
  // Only glibc's blocks with a mapping of their own are two words short of whole pages. Any other would leave
  // the request in the heap, and so give huge pages to whatever is measured next.
  if ((malloc_usable_size(block) + 2 * sizeof(void*)) % 4096 != 0) return;
  if (std::align(kHugePage, kHugePage, block, bytes) != nullptr)
    madvise(block, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
}

template <class Item>
void reserve_checked(std::vector<Item>& items, std::uint64_t count, const Lines& lines) {
  count = std::min(count, kMaxUpdates);
  require_memory(1.0 * count * sizeof(Item), lines.locate(lines.number(), "reading further"));
  std::vector<Item> larger;
  larger.reserve(count);
  prefer_huge_pages(larger.data(), count * sizeof(Item));
  larger.assign(items.begin(), items.end());
  items = std::move(larger);
}

template <class Item>
[[gnu::noinline]] void grow_checked(std::vector<Item>& items, const Lines& lines) {
  if (items.size() >= kMaxUpdates) lines.fail("more than {} updates", kMaxUpdates);
  reserve_checked(items, std::max<std::size_t>(2 * items.size(), 256), lines);
}

/// `push_back` that refuses to outgrow the memory, which a small compressed file could make it do.
template <class Item>
[[gnu::always_inline]] inline void append(std::vector<Item>& items, const Item& item, const Lines& lines) {
  if (items.size() == items.capacity()) grow_checked(items, lines);
  items.push_back(item);
}

/// Stops the parser of a format that declares its vertices, where the rest cannot change the prefix.
class Quota {
 public:
  /// After the header has been read into `sequence`.
  Quota(std::optional<std::uint64_t> limit, const Lines& lines, const Sequence& sequence)
      : limit_(limit.value_or(kMaxUpdates)), lines_(lines), sequence_(sequence) {
    constexpr std::uint64_t kAlwaysRead = 1 << 16;  // which takes milliseconds
    // An adaptive sequence keeps the Δ of all its updates.
    if (limit_ >= kMaxUpdates || sequence.target) return;
    next_count_ = std::max(sequence.warmup_updates + limit_ + limit_ / 8 + 1, kAlwaysRead);
  }

  /// Whether more timed updates than the limit survive cleaning. If so, leaves a note.
  bool is_met() { return sequence_.updates.size() >= next_count_ && count(); }
  /// How many updates are read at least, if the file has them.
  std::uint64_t least() const { return next_count_; }

 private:
  [[gnu::noinline]] bool count() {
    next_count_ = 2 * sequence_.updates.size();
    if (cleaned_copy(sequence_, Direction::undirected).timed_updates() <= limit_) return false;
    lines_.note("--limit needs no more, so the rest is neither checked nor counted as skipped");
    return true;
  }

  std::uint64_t limit_;
  const Lines& lines_;
  const Sequence& sequence_;
  std::uint64_t next_count_ = UINT64_MAX;
};

}  // namespace dynlab::detail

// Per vertex, the changes to a collection that have not been carried out yet. Noting one touches a single
// cache line. The owner works an update log off, in one go, when the collection is read or the update log is
// due.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>

#include <dynlab/layout/tuned/arena.hpp>
#include <dynlab/layout/tuned/write_buffer.hpp>

namespace dynlab::detail::tuned {

/// A change takes one word or, if `wide`, two.
template <class Word>
class UpdateLogs {
 public:
  /// The older words, and the latest.
  using Parts = std::array<std::span<const Word>, 2>;

  UpdateLogs(Vertex vertices, bool wide) : logs_(vertices), wide_(wide) {}

  bool wide() const { return wide_; }
  bool empty(Vertex v) const { return logs_[v].stored.size + logs_[v].latest.size == 0; }
  std::size_t changes(Vertex v) const {
    return (logs_[v].stored.size + logs_[v].latest.size) >> (wide_ ? 1 : 0);
  }

  /// The size of the collection once the changes are carried out.
  std::uint32_t live(Vertex v) const { return logs_[v].live; }
  void count(Vertex v, int growth) { logs_[v].live += growth; }

  /// Returns whether the update log must now be drained or cleared. It never does after half a change.
  [[nodiscard]] bool push(Vertex v, Word word) { return logs_[v].latest.push(word); }

  /// Empties the header, unless the update log is due: then it returns false, and the owner works it off.
  /// That keeps both the update log and the collection in proportion to `live`.
  [[nodiscard]] bool drain(Vertex v, Arena& arena) {
    Log& log = logs_[v];
    Block<Word>& stored = log.stored;
    if (log.live < (std::uint32_t{1} << stored.extra) / kShrinkage) return false;
    if (stored.size + kBuffered > stored.capacity()) {
      if (((stored.size + kBuffered) * sizeof(Word) >> (wide_ ? 1 : 0)) > kSlackBytes * log.live ||
          stored.size > kLongest)
        return false;
      if (stored.size != 0) outbox_.deliver();
      // A move costs a cache miss however short it is, so small blocks grow faster.
      const std::size_t small_step = std::min<std::size_t>(4 * stored.size, 1024 / sizeof(Word));
      stored.reserve(arena, std::max<std::size_t>({stored.size + 7 * kBuffered, small_step, log.live / 2}));
      stored.extra = std::max<unsigned>(stored.extra, std::bit_width(log.live));
    }
    stored.size += outbox_.post(log.latest, stored.data + stored.size);
    return true;
  }

  Parts read(Vertex v) {
    if (logs_[v].stored.size != 0) outbox_.deliver();
    return {logs_[v].stored.items(), logs_[v].latest.items()};
  }

  /// After `read`.
  void clear(Vertex v, Arena& arena) {
    Log& log = logs_[v];
    log.stored.size = log.latest.size = 0;
    if (log.stored.size_class != 0) log.stored.move_to(arena, 0);
    log.stored.extra = std::bit_width(log.live);
  }

  void for_each_pending(auto work_off) {
    for (Vertex v = 0; v < logs_.size(); ++v) {
      if (v + 1 < logs_.size()) prefetch_words(v + 1);
      if (!empty(v)) work_off(v);
    }
  }

  [[gnu::always_inline]] void prefetch_header(Vertex v) const { prefetch_line(&logs_[v]); }
  [[gnu::always_inline]] void prefetch_words(Vertex v) const { logs_[v].stored.prefetch_items(); }

  void name_parts(const auto& parts) const {
    parts.add(logs_, {"headers", "update logs"});
    parts.add(outbox_, {"outbox"});
  }

 private:
  static constexpr std::uint32_t kBuffered = 40 / sizeof(Word);
  static constexpr std::size_t kSlackBytes = 8;    // per live element, past which an update log may not grow
  static constexpr std::uint32_t kShrinkage = 16;  // by which a collection must have shrunk to be refitted
  static constexpr std::uint32_t kLongest = 1 << 29;

  struct alignas(kLineBytes) Log {
    Block<Word> stored;  // `extra` is the bit width of the size that the memory was last fitted to
    WriteBuffer<Word, kBuffered> latest;
    std::uint32_t live = 0;  // not next to the buffer's size, or g++ updates both in a slow vector
  };
  static_assert(sizeof(Log) == kLineBytes && kBuffered % 2 == 0);

  Array<Log> logs_;
  bool wide_;
  Outbox<decltype(Log::latest)> outbox_;
};

}  // namespace dynlab::detail::tuned

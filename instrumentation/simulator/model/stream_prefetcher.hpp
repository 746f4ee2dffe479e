// A stream prefetcher at the second level, with the figures that Intel gives for its "streamer": 32 streams,
// each within a 4 KiB page, two lines per request, at most 20 lines ahead. Two first-level misses on adjacent
// lines start a stream, upward or downward.
#pragma once

#include <array>
#include <cstdint>

#include "instrumentation/simulator/model/trace.hpp"

namespace dynlab::detail::model {

class StreamPrefetcher {
 public:
  static constexpr std::uint32_t kPerRequest = 2;

  /// Learns of a first-level miss, and calls `fetch(line)` for what it wants.
  template <class Fetch>
  [[gnu::always_inline]] void missed(Line line, Fetch fetch) {
    const Line page = line / kPageLines;
    Stream& stream = streams_[page * 0x9E3779B1U >> (32 - kStreamBits)];
    const Line step = line - stream.latest;
    const bool follows = (step == 1 || step == ~Line{0}) && stream.latest / kPageLines == page;
    const std::uint32_t had = follows && step == stream.step && stream.lead != 0 ? stream.lead - 1 : 0;
    stream = {line, step, had};
    if (!follows) return;
    while (stream.lead < had + kPerRequest && stream.lead < kFarthest) {
      const Line next = line + step * (stream.lead + 1);
      if (next / kPageLines != page) return;
      ++stream.lead;
      fetch(next);
    }
  }

 private:
  static constexpr std::uint32_t kStreamBits = 5, kPageLines = 64, kFarthest = 20;

  struct Stream {
    Line latest;
    Line step;
    std::uint32_t lead;  // how many lines beyond the latest were fetched
  };
  std::array<Stream, 1 << kStreamBits> streams_{};
};

}  // namespace dynlab::detail::model

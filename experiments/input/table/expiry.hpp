// `--expire`: brings the lifetime and the file's times to one scale, and lets the edges expire.
#pragma once

#include "experiments/core/sequence.hpp"
#include "experiments/input/clean.hpp"
#include "experiments/input/read.hpp"
#include "experiments/input/table/timeline.hpp"

namespace dynlab::detail {

struct TimeColumn {
  bool dated = false;
  std::string_view name;  ///< may end in a unit, as `time_ms` does
};

/// Deletes each edge `options.expire` after its latest insertion, ahead of the updates of that same moment.
/// The sequence still ends at the last time, so the edges alive then remain. The timeline must be sorted.
void expire_edges(Sequence& sequence, Timeline& timeline, const TimeColumn& column, Direction direction,
                  const ReadOptions& options, const Lines& lines);

}  // namespace dynlab::detail

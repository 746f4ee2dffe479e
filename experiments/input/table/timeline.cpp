#include "experiments/input/table/timeline.hpp"

#include <algorithm>

#include "experiments/input/limits.hpp"

namespace dynlab::detail {

void Timeline::add(Nanoseconds time) { append(stamps_, stamp(time, size()), lines_); }

void Timeline::sort(std::vector<Update>& updates) {
  if (std::is_sorted(stamps_.begin(), stamps_.end())) return;
  std::sort(stamps_.begin(), stamps_.end());
  std::vector<Update> sorted;
  reserve_checked(sorted, updates.size(), lines_);
  for (const Stamp each : stamps_) sorted.push_back(updates[static_cast<std::uint32_t>(each)]);
  updates = std::move(sorted);
}

}  // namespace dynlab::detail

#include "experiments/input/quota.hpp"

#include <algorithm>

#include "experiments/input/clean.hpp"

namespace dynlab::detail {
namespace {

// A file this small takes milliseconds, so it is read and checked whole.
constexpr std::uint64_t kAlwaysRead = 1 << 16;

}  // namespace

Quota::Quota(std::optional<std::uint64_t> limit, const Lines& lines, Sequence& sequence)
    : limit_(limit.value_or(kMaxUpdates)), lines_(lines), sequence_(sequence) {
  // An adaptive sequence keeps the Δ of all its updates.
  if (limit_ >= kMaxUpdates || sequence.target) return;
  next_count_ = std::max(sequence.warmup_updates + limit_ + limit_ / 8 + 1, kAlwaysRead);
}

bool Quota::count() {
  if (count_clean_timed_updates(sequence_) <= limit_) {
    next_count_ = 2 * sequence_.updates.size();
    return false;
  }
  sequence_.notes.push_back(lines_.locate(
      lines_.number(), "--limit needs no more, so the rest is neither checked nor counted as skipped"));
  return true;
}

}  // namespace dynlab::detail

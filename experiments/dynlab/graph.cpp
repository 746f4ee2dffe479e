#include <dynlab/graph.hpp>

#include <algorithm>
#include <numeric>

namespace dynlab::detail {

// Groups the updates by their lower end, in order, and then pairs each deletion with its insertion.
std::span<const std::uint32_t> History::deleted_at() const {
  const std::lock_guard lock(mutex_);
  paired_ =
      paired_ || std::all_of(updates.begin(), updates.end(), [](Update one) { return one.is_insert(); });
  if (paired_) return deleted_at_;
  const auto lower = [](Update update) { return std::min(update.u(), update.v()); };
  std::vector<std::uint32_t> start(std::size_t{vertices_} + 1);
  for (const Update update : updates) ++start[lower(update) + 1];
  std::partial_sum(start.begin(), start.end(), start.begin());
  std::vector<std::uint32_t> grouped(updates.size());
  for (std::uint32_t i = 0; i < updates.size(); ++i) grouped[start[lower(updates[i])]++] = i;

  deleted_at_.assign(updates.size(), ~std::uint32_t{0});
  std::vector<std::uint32_t> inserted_at(vertices_);
  for (std::size_t k = 0; k < grouped.size(); ++k) {
    if (k + 32 < grouped.size()) __builtin_prefetch(&updates[grouped[k + 32]]);
    const std::uint32_t i = grouped[k];
    std::uint32_t& insertion = inserted_at[std::max(updates[i].u(), updates[i].v())];
    if (updates[i].is_insert()) {
      insertion = i;
    } else {
      deleted_at_[insertion] = i;
    }
  }
  paired_ = true;
  return deleted_at_;
}

}  // namespace dynlab::detail

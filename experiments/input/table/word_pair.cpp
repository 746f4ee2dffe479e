#include "experiments/input/table/word_pair.hpp"

#include <algorithm>
#include <bitset>

#include <dynlab/detail/edge_set.hpp>

#include "experiments/input/number_map.hpp"
#include "experiments/input/table/vocabulary.hpp"

namespace dynlab::detail {
namespace {

// An edge has as many insertions as deletions, and one more for each direction that remains.
bool come_in_turns(const std::vector<Update>& updates, const std::vector<bool>& deletes, const Lines& lines) {
  constexpr std::size_t kDeletionsTested = 1000;  // their table stays in the cache
  constexpr std::uint32_t kEven = 1U << 31;
  NumberMap balance(lines.locate(0, "the table of edges"));
  std::vector<std::uint64_t> tested;
  const auto key = [&](std::size_t row) { return edge_key(updates[row].u(), updates[row].v()); };
  // Spares most rows the table, whose probes the CPU cannot predict.
  std::bitset<1 << 16> may_be_tested;
  const auto digest = [&](std::size_t row) {
    return static_cast<std::uint16_t>(updates[row].u() + updates[row].v());
  };
  for (std::size_t row = 0; row < updates.size() && tested.size() < kDeletionsTested; ++row) {
    if (!deletes[row]) continue;
    balance[tested.emplace_back(key(row))] = kEven;
    may_be_tested.set(digest(row));
  }
  for (std::size_t row = 0; row < updates.size(); ++row) {
    if (!may_be_tested[digest(row)]) continue;
    if (const std::uint32_t before = balance.get(key(row)); before != NumberMap::kAbsent)
      balance[key(row)] = deletes[row] ? before - 1 : before + 1;
  }
  const std::size_t fitting =
      std::count_if(tested.begin(), tested.end(), [&](auto edge) { return balance.get(edge) - kEven <= 2; });
  return 10 * fitting >= 9 * tested.size();
}

bool is_known_as(std::string_view word, bool deletion) {
  const auto operation = operation_named(word);
  return operation && operation->deletes == deletion;
}

}  // namespace

bool WordPair::first_is_rarer_or_later(const Timeline& timeline) const {
  if (2 * seconds_ != is_second_.size()) return 2 * seconds_ > is_second_.size();
  Nanoseconds lag = 0;
  for (std::size_t row = 0; row < timeline.size(); ++row)
    lag += is_second_[row] ? -timeline[row] : timeline[row];
  return lag > 0;
}

std::optional<WordPair::Deletions> WordPair::deletions(const std::vector<Update>& updates,
                                                       const Timeline& timeline, const Lines& lines) const {
  if (too_many_ || known_ < 2) return std::nullopt;
  const bool first_deletes =
      first_is_rarer_or_later(timeline) || is_known_as(words_[0], true) || is_known_as(words_[1], false);
  Deletions found{words_[first_deletes ? 0 : 1], is_second_};
  if (first_deletes) found.rows.flip();
  if (found.word.empty() || is_known_as(found.word, false) ||
      is_known_as(words_[first_deletes ? 1 : 0], true))
    return std::nullopt;
  if (!come_in_turns(updates, found.rows, lines)) return std::nullopt;
  return found;
}

}  // namespace dynlab::detail

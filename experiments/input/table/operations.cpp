#include "experiments/input/table/operations.hpp"

#include <fmt/core.h>

#include <dynlab/detail/edge_set.hpp>

#include "experiments/input/number_map.hpp"

namespace dynlab::detail {

Operations::Operations(const std::vector<Suspect>& suspects, const Lines& lines) : lines_(lines) {
  for (const Suspect& suspect : suspects) tallies_.push_back({suspect});
}

void Operations::count(Tally& tally, std::string_view cell) {
  ++tally.rows;
  bool deletes = !cell.empty() && cell == tally.deletion;
  if (cell.empty() || (!deletes && cell != tally.insertion)) {
    if (const auto operation = operation_named(cell)) {
      deletes = operation->deletes;
      (deletes ? tally.deletion : tally.insertion) = cell;
      if (deletes) tally.surest_deletion = std::max(tally.surest_deletion, operation->spelling);
    } else if (tally.foreign_line == 0 || (!to_real(cell) && to_real(tally.foreign))) {
      tally.foreign_line = lines_.number();
      tally.foreign = cell;
    }
  }
  if (tally.suspect.trust >= Trust::guessed) deletes_.push_back(deletes);
}

Operations::Verdict Operations::settle(std::vector<Update>& updates, std::vector<std::string>& notes) const {
  Verdict verdict = Verdict::no_deletions;
  for (const Tally& tally : tallies_) {
    if (tally.suspect.trust < Trust::guessed) {
      if (verdict != Verdict::deletions) note_unread(tally, notes);
    } else if (!is_read(tally, updates, notes)) {
      verdict = Verdict::ignored;
    } else if (!tally.deletion.empty()) {
      verdict = Verdict::deletions;
    }
  }
  for (std::size_t i = 0; verdict == Verdict::deletions && i < updates.size(); ++i) {
    if (deletes_[i]) updates[i] = Update::erase(updates[i].u(), updates[i].v());
  }
  return verdict;
}

bool Operations::is_read(const Tally& tally, const std::vector<Update>& updates,
                         std::vector<std::string>& notes) const {
  const Suspect& suspect = tally.suspect;
  const bool sure = suspect.trust > Trust::guessed || tally.surest_deletion == Spelling::word;
  if (tally.foreign_line != 0) {
    const std::string cause =
        fmt::format("{} in {} is no operation such as 1 and 0, + and -, or add and remove",
                    quote(tally.foreign), suspect.description);
    // Other numbers beside 1 and 0 are codes or weights.
    const bool codes = to_real(tally.foreign) && tally.surest_deletion == Spelling::number;
    if (!codes && (suspect.trust == Trust::told || (sure && !tally.deletion.empty()))) {
      lines_.fail_at(tally.foreign_line,
                     fmt::format("{}; {} ignores that column", cause, suspect.option_to_skip));
    }
    notes.push_back(lines_.locate(tally.foreign_line,
                                  cause + ", so that column is ignored and every row is an insertion"));
    return false;
  }
  if (tally.deletion.empty()) return true;
  if (!sure && !deletes_known_edges(updates)) {
    note_unread(tally, notes);
    return false;
  }
  if (suspect.trust == Trust::guessed) {
    notes.push_back(
        lines_.locate(0, fmt::format("{} in {} is read as a deletion; {} ignores it", quote(tally.deletion),
                                     suspect.description, suspect.option_to_skip)));
  }
  return true;
}

// The negative edges of a signed graph mostly are no positive ones.
bool Operations::deletes_known_edges(const std::vector<Update>& updates) const {
  constexpr double kLeastShare = 0.9;
  NumberMap inserted(lines_.locate(0, "the table of edges"));
  for (std::size_t i = 0; i < updates.size(); ++i) {
    if (!deletes_[i]) inserted[edge_key(updates[i].u(), updates[i].v())] = 0;
  }
  std::uint64_t deletions = 0;
  std::uint64_t known = 0;
  for (std::size_t i = 0; i < updates.size(); ++i) {
    if (!deletes_[i]) continue;
    ++deletions;
    known += inserted.get(edge_key(updates[i].u(), updates[i].v())) == 0 ? 1 : 0;
  }
  return known >= kLeastShare * deletions;
}

void Operations::note_unread(const Tally& tally, std::vector<std::string>& notes) const {
  const Suspect& suspect = tally.suspect;
  const bool vertices = suspect.trust == Trust::vertices;
  if (tally.foreign_line != 0 || tally.insertion.empty()) return;
  if (vertices ? tally.rows <= 2 : tally.deletion.empty()) return;
  const std::string& example = tally.deletion.empty() ? tally.insertion : tally.deletion;
  notes.push_back(lines_.locate(
      0, fmt::format(
             "{} is {}, though it could hold operations; if these are updates, where {} is {}, use {}",
             suspect.description, vertices ? "read as vertices" : "not read as deletions", quote(example),
             tally.deletion.empty() ? "an insertion" : "a deletion", suspect.option_to_read)));
}

}  // namespace dynlab::detail

#include "experiments/input/table/operations.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <dynlab/detail/edge_set.hpp>

#include "experiments/input/number_map.hpp"

namespace dynlab::detail {
namespace {

Operations::Verdict delete_rows(std::vector<Update>& updates, const std::vector<bool>& rows) {
  for (std::size_t i = 0; i < updates.size(); ++i) {
    if (rows[i]) updates[i] = Update::erase(updates[i].u(), updates[i].v());
  }
  return Operations::Verdict::deletions;
}

}  // namespace

Operations::Operations(const std::vector<Suspect>& suspects, const Lines& lines) : lines_(lines) {
  for (const Suspect& suspect : suspects) tallies_.push_back({suspect});
}

void Operations::count(Tally& tally, std::string_view cell) {
  bool deletes = !cell.empty() && cell == tally.deletion;
  const bool seen = deletes || (!cell.empty() && cell == tally.insertion) ||
                    std::find(tally.others.begin(), tally.others.end(), cell) != tally.others.end();
  if (!seen) {
    if (const auto operation = operation_named(cell)) {
      deletes = operation->deletes;
      (deletes ? tally.deletion : tally.insertion) = cell;
      if (deletes) tally.surest_deletion = std::max(tally.surest_deletion, operation->spelling);
    } else {
      remember_other(tally, cell);
    }
  }
  if (tally.suspect.trust >= Trust::guessed) deletes_.push_back(deletes);
}

void Operations::remember_other(Tally& tally, std::string_view cell) const {
  constexpr std::size_t kMostRemembered = 16;
  if (tally.others.size() < kMostRemembered) tally.others.emplace_back(cell);
  if (tally.foreign_line == 0 || (!to_real(cell) && to_real(tally.foreign))) {
    tally.foreign_line = lines_.number();
    tally.foreign = cell;
  }
}

Operations::Verdict Operations::settle(std::vector<Update>& updates, const Timeline& timeline,
                                       std::vector<std::string>& notes) const {
  Verdict verdict = Verdict::no_deletions;
  for (const Tally& tally : tallies_) {
    const Suspect& suspect = tally.suspect;
    const bool has_other_words = tally.foreign_line != 0 && suspect.trust != Trust::vertices;
    if (const auto unknown =
            has_other_words ? tally.words.deletions(updates, timeline, lines_) : std::nullopt) {
      // The name alone does not tell `unsubscribe` from `update`.
      if (suspect.trust == Trust::told || (suspect.trust == Trust::named && operation_named(unknown->word))) {
        notes.push_back(reading_note(suspect, unknown->word));
        return delete_rows(updates, unknown->rows);
      }
      notes.push_back(doubting_note(suspect, unknown->word, true));
      if (suspect.trust >= Trust::guessed) verdict = Verdict::ignored;
    } else if (suspect.trust < Trust::guessed) {
      note_unread(tally, updates.size(), notes);
    } else if (!is_read(tally, updates, notes)) {
      verdict = Verdict::ignored;
    } else if (!tally.deletion.empty()) {
      return delete_rows(updates, deletes_);
    }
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
    note_unread(tally, updates.size(), notes);
    return false;
  }
  if (suspect.trust == Trust::guessed) notes.push_back(reading_note(suspect, tally.deletion));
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

void Operations::note_unread(const Tally& tally, std::size_t rows, std::vector<std::string>& notes) const {
  const bool deletes = !tally.deletion.empty();
  if (tally.foreign_line != 0 || tally.insertion.empty()) return;
  if (tally.suspect.trust == Trust::vertices ? rows <= 2 : !deletes) return;
  notes.push_back(doubting_note(tally.suspect, deletes ? tally.deletion : tally.insertion, deletes));
}

std::string Operations::reading_note(const Suspect& suspect, std::string_view deletion) const {
  return lines_.locate(0, fmt::format("{} in {} is read as a deletion; {} ignores it", quote(deletion),
                                      suspect.description, suspect.option_to_skip));
}

std::string Operations::doubting_note(const Suspect& suspect, std::string_view example, bool deletes) const {
  return lines_.locate(
      0,
      fmt::format("{} is {}, though it could hold operations; if these are updates, where {} is {}, use {}",
                  suspect.description,
                  suspect.trust == Trust::vertices ? "read as vertices" : "not read as deletions",
                  quote(example), deletes ? "a deletion" : "an insertion", suspect.option_to_read));
}

}  // namespace dynlab::detail

// Reads the column of operations, and watches the columns that may be one. Only a whole column shows what it
// is.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include <dynlab/types.hpp>
#include "experiments/input/lines.hpp"
#include "experiments/input/table/rows.hpp"
#include "experiments/input/table/vocabulary.hpp"
#include "experiments/input/table/word_pair.hpp"

namespace dynlab::detail {

/// Why a column is looked at.
enum class Trust : std::uint8_t {
  vertices,  ///< it is read as vertices, and gets a note if it could be operations
  watched,   ///< the same for another role, if it could hold deletions
  guessed,   ///< it is read if it says "remove" or the like, or if its deletions are of the table's edges
  named,     ///< by a header, or by its place before the ends
  told,
};

struct Suspect {
  std::size_t column = 0;
  Trust trust = Trust::watched;
  std::string description;
  std::string option_to_read;
  std::string option_to_skip;
};

class Operations {
 public:
  /// Only the first of the suspects may be trusted enough to be read.
  Operations(const std::vector<Suspect>& suspects, const Lines& lines);

  void read(const Rows& row) {
    for (Tally& tally : tallies_) {
      const std::string_view cell = row[tally.suspect.column];
      tally.words.add(cell);
      if (tally.foreign_line == 0 || tally.suspect.trust >= Trust::guessed) count(tally, cell);
    }
  }

  enum class Verdict { no_deletions, ignored, deletions };

  /// Turns the rows that delete into deletions. Throws UsageError if some of them cannot be read.
  Verdict settle(std::vector<Update>& updates, const Timeline& timeline,
                 std::vector<std::string>& notes) const;

 private:
  struct Tally {
    Suspect suspect;
    std::string insertion;  // the latest spellings, which saves looking most cells up
    std::string deletion;
    std::vector<std::string> others;  // the first few cells that are no operations, for the same reason
    Spelling surest_deletion = Spelling::number;
    std::uint64_t foreign_line = 0;
    std::string foreign;  // the first cell that is no operation, where text comes before numbers
    WordPair words;
  };

  void count(Tally& tally, std::string_view cell);
  void remember_other(Tally& tally, std::string_view cell) const;
  bool is_read(const Tally& tally, const std::vector<Update>& updates, std::vector<std::string>& notes) const;
  bool deletes_known_edges(const std::vector<Update>& updates) const;
  void note_unread(const Tally& tally, std::size_t rows, std::vector<std::string>& notes) const;
  std::string reading_note(const Suspect& suspect, std::string_view deletion) const;
  std::string doubting_note(const Suspect& suspect, std::string_view example, bool deletes) const;

  const Lines& lines_;
  std::vector<Tally> tallies_;
  std::vector<bool> deletes_;
};

}  // namespace dynlab::detail

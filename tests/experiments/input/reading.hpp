// Short ways to say what a text reads as.
#pragma once

#include <gmock/gmock.h>

#include <string>

#include "experiments/core/error.hpp"
#include "tests/experiments/input/memory_source.hpp"

namespace dynlab::detail {

using testing::AllOf;
using testing::Contains;
using testing::EndsWith;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::StartsWith;

/// Such as "3: +a,b +b,c -a,b": the vertex count and the updates, in the input's own ids.
inline std::string spell(const Sequence& sequence) {
  std::string text = std::to_string(sequence.vertices) + ":";
  for (const Update update : sequence.updates) {
    text += update.is_insert() ? " +" : " -";
    text += sequence.label(update.u()) + "," + sequence.label(update.v());
  }
  return text;
}

/// The spelled sequence, or the error message.
inline std::string outcome(std::string_view text, const ReadOptions& options = {},
                           const std::string& name = "in") {
  try {
    return spell(read_text(text, options, name));
  } catch (const UsageError& error) {
    return error.what();
  }
}

inline auto has_note(const std::string& text) {
  return testing::Field("notes", &Sequence::notes, Contains(HasSubstr(text)));
}

inline void PrintTo(const Sequence& sequence, std::ostream* out) {
  *out << spell(sequence) << " with the notes " << testing::PrintToString(sequence.notes);
}

}  // namespace dynlab::detail

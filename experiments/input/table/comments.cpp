// The comments on top of a table, KONECT's header among them.
#include "experiments/core/text.hpp"
#include "experiments/input/fields.hpp"
#include "experiments/input/table/table.hpp"

namespace dynlab::detail {
namespace {

// Not so in `not directed` or `directed: false`.
bool affirms(const Fields& words, std::string_view word) {
  const auto at = std::ranges::find(words, word);
  const auto denies = [](auto other) {
    return other == "not" || other == "non" || other == "no" || other == "false";
  };
  return at != words.end() &&
         std::none_of(at - std::min<std::ptrdiff_t>(at - words.begin(), 2), at, denies) &&
         (at + 1 == words.end() || (!denies(at[1]) && at[1] != "0"));
}

void read_comment(EdgeTable& table, std::string_view line, bool follows_konect_header) {
  constexpr std::size_t kCommentsKept = 8;
  std::string text = lowercase(line);
  std::ranges::replace_if(
      text, [](char c) { return !is_ascii_letter(c) && !is_digit(c); }, ' ');
  const Fields words = fields_of(text);
  if (follows_konect_header && !words.empty() && all_whole(words)) table.declared_rows = to_whole(words[0]);
  table.konect |= table.format == Format::snapshots && is_konect_header(line);
  if (table.konect) {
    if (!is_konect_header(line) || table.directed) return;
    const std::string_view weights = words.size() > 1 ? words[1] : "";
    table.bipartite |= words[0] == "bip";
    table.directed = words[0] == "asym";
    if (weights.ends_with("signed") || weights.ends_with("weighted")) table.weights = Weights::present;
    if (weights == "unweighted" || weights == "positive") table.weights = Weights::none;
    if (weights == "dynamic") table.weights = Weights::deletions;
    return;
  }
  if (affirms(words, "signed") || affirms(words, "weighted")) table.weights = Weights::present;
  if (affirms(words, "unweighted")) table.weights = Weights::none;
  if (affirms(words, "directed") != affirms(words, "undirected")) table.directed = affirms(words, "directed");
  table.mentions_bipartite |= affirms(words, "bipartite");
  if (table.comments.size() == kCommentsKept) table.comments.erase(table.comments.begin());
  table.comments.emplace_back(line);
}

}  // namespace

void read_comments(EdgeTable& table) {
  bool follows_konect_header = false;
  for (Sample ahead; !(ahead = table.lines.peek(1)).lines.empty();) {
    for (std::string_view line : ahead.lines) {
      const bool states_separator = line.size() == 5 && line.starts_with("sep=");
      if (is_row(line) && !states_separator) return;
      table.lines.next(line);
      table.lines.pass_over();
      if (states_separator) table.separator = line[4];
      if (is_comment(line)) read_comment(table, trim(line), follows_konect_header);
      follows_konect_header = is_konect_header(line);
    }
  }
}

}  // namespace dynlab::detail

#include "experiments/input/table/comments.hpp"

#include "experiments/core/text.hpp"
#include "experiments/input/cells.hpp"

namespace dynlab::detail {
namespace {

constexpr std::size_t kCommentsKept = 8;

std::size_t find_word(std::string_view text, std::string_view word) {
  const auto is_letter = [&](std::size_t at) { return at < text.size() && is_ascii_letter(text[at]); };
  for (std::size_t at = 0; (at = text.find(word, at)) != std::string_view::npos; ++at) {
    if (!is_letter(at - 1) && !is_letter(at + word.size())) return at;
  }
  return std::string_view::npos;
}

bool has_word(std::string_view text, std::string_view word) {
  return find_word(text, word) != std::string_view::npos;
}

// Empty if the text lacks the word, and false for `not directed` or `directed: false`.
std::optional<bool> affirms(std::string_view text, std::string_view word) {
  const std::size_t at = find_word(text, word);
  if (at == std::string_view::npos) return std::nullopt;
  const std::string_view before = text.substr(0, at);
  for (const char* denial : {"not ", "not a ", "not an ", "non-", "non "}) {
    if (before.ends_with(denial)) return false;
  }
  std::string_view after = text.substr(at + word.size());
  if (after.starts_with('"') || after.starts_with('\'')) after.remove_prefix(1);
  after = trim(after);
  if (!after.starts_with(':') && !after.starts_with('=')) return true;
  after = after.substr(1, after.find_first_of(",;.}") - 1);
  const std::string_view value = take_word(after);
  // The `no` of "directed: no loops" is no answer.
  const std::string_view next = take_word(after);
  const bool alone = next.empty() || next.find_first_of(":=") != std::string_view::npos;
  return value != "false" && !(alone && (value == "no" || value == "0"));
}

class CommentReader {
 public:
  CommentReader(Lines& lines, Format format, std::vector<std::string>& notes)
      : lines_(lines), format_(format), notes_(notes) {}

  Comments read() {
    for (Sample ahead; !(ahead = lines_.peek(1)).lines.empty();) {
      for (std::string_view line : ahead.lines) {
        const bool states_separator = line.size() == 5 && line.starts_with("sep=");
        if (is_row(line) && !states_separator) return result_;
        lines_.next(line);
        lines_.pass_over();
        if (states_separator) result_.separator = line[4];
        if (is_comment(line)) read_comment(trim(line));
      }
    }
    return result_;
  }

 private:
  void read_comment(std::string_view line) {
    const std::string text = lowercase(line.substr(1));
    if (is_konect_header(line)) {
      if (konect_line_ != 0) return;
      konect_line_ = lines_.number();
      if (format_ == Format::konect) return read_konect_header(text);
      return notes_.push_back(lines_.locate(konect_line_, "--format edges ignores this KONECT header"));
    }
    if (format_ == Format::konect && konect_line_ != 0) {
      if (lines_.number() == konect_line_ + 1) read_konect_counts(fields_of(text));
      return;
    }
    if (has_word(text, "signed") || has_word(text, "weighted")) result_.weights = Weights::weighted;
    if (has_word(text, "unweighted")) result_.weights = Weights::unweighted;
    if (const auto directed = affirms(text, "directed")) result_.directed = *directed;
    if (const auto undirected = affirms(text, "undirected")) result_.directed = !*undirected;
    if (is_hashtag(line)) result_.hashtag_line = lines_.number();
    result_.mention_bipartite |= has_word(text, "bipartite");
    if (result_.last.size() == kCommentsKept) result_.last.erase(result_.last.begin());
    result_.last.emplace_back(line.substr(std::min(line.find_first_not_of("#%/"), line.size())));
  }

  void read_konect_header(std::string_view text) {
    const std::string_view structure = take_word(text);
    const std::string_view weights = take_word(text);
    result_.bipartite = structure == "bip";
    result_.directed = structure == "asym";
    if (weights == "dynamic") {
      result_.weights = Weights::dynamic;
    } else if (weights == "unweighted" || weights == "positive") {
      result_.weights = Weights::unweighted;
    } else if (weights.ends_with("signed") || weights.ends_with("weighted")) {
      result_.weights = Weights::weighted;
    }
  }

  void read_konect_counts(const Fields& words) {
    if (words.empty() || words.size() > 3 || !all_whole(words)) return;
    const auto number = [&](std::size_t i) { return to_whole(words[i]).value_or(0); };
    DeclaredCounts counts{.line = lines_.number(), .edges = number(0)};
    if (words.size() == 3) counts.vertices = number(1) + (result_.bipartite ? number(2) : 0);
    result_.counts = counts;
  }

  Lines& lines_;
  Format format_;
  std::vector<std::string>& notes_;
  Comments result_;
  std::uint64_t konect_line_ = 0;
};

}  // namespace

Comments read_comments(Lines& lines, Format format, std::vector<std::string>& notes) {
  return CommentReader(lines, format, notes).read();
}

bool is_hashtag(std::string_view line) {
  line = trim(line);
  return line.size() > 1 && line[0] == '#' && line[1] != '#' && !is_blank(line[1]);
}

}  // namespace dynlab::detail

// Cuts a line into cells, which may be quoted or be Python's tuples and dictionaries.
#include "experiments/core/text.hpp"
#include "experiments/input/fields.hpp"

namespace dynlab::detail {
namespace {

constexpr auto kNowhere = std::string_view::npos;

// A doubled quote stands for itself.
std::size_t closing_quote(std::string_view text) {
  std::size_t at = text.find('"', 1);
  while (at != kNowhere && text.substr(at).starts_with("\"\"")) at = text.find('"', at + 2);
  return at;
}

// R's write.table and others put a backslash before a quote inside a cell.
std::size_t unescaped_quote(std::string_view text) {
  std::size_t at = text.find('"', 1);
  while (at != kNowhere && text[at - 1] == '\\') at = text.find('"', at + 1);
  return at;
}

// The length of the tuple, such as `(0, 'a')`, or dictionary that `text` starts with; 0 if there is none.
std::size_t literal_length(std::string_view text) {
  // What Python puts after the bracket. Free text such as "(see below" starts otherwise.
  if (text.find_first_of("0123456789-'\"(}", 1) != 1 && !text.starts_with("(np.")) return 0;
  for (std::size_t at = 0, depth = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '\'' || c == '"') at = std::min(text.find(c, at + 1), text.size());
    if (c == '(' || c == '{') ++depth;
    if ((c == ')' || c == '}') && --depth == 0) return at + 1;
  }
  return 0;
}

class Cutter {
 public:
  Cutter(std::string_view line, char separator) : rest_(line), separator_(separator) {}

  Split cut(Fields& fields) {
    Split split;
    bool cell_is_due = false;
    for (skip_padding(); !rest_.empty() && fields.size() < kMaxFields; skip_padding()) {
      std::string_view field = take_digits();
      if (field.empty()) field = trim(take_cell(fields.size(), split));
      cell_is_due = !rest_.empty() && separator_ != ' ';
      if (!rest_.empty()) rest_.remove_prefix(1);
      fields.emplace_back(field.data(), field.size());
    }
    split.cells = fields.size() + (cell_is_due ? 1 : 0);
    while (!fields.empty() && fields.back().empty()) fields.pop_back();
    return split;
  }

 private:
  bool separates(char c) const { return separator_ == ' ' ? is_blank(c) : c == separator_; }
  bool is_padding(char c) const { return is_blank(c) && (separator_ == ' ' || c != separator_); }
  void skip_padding() {
    while (!rest_.empty() && is_padding(rest_[0])) rest_.remove_prefix(1);
  }

  // Most cells hold nothing else, and need none of the tests below. Empty for the others.
  std::string_view take_digits() {
    std::size_t length = 0;
    while (length < rest_.size() && is_digit(rest_[length]) && rest_[length] != separator_) ++length;
    if (length < rest_.size() && !separates(rest_[length])) return {};
    const std::string_view digits(rest_.data(), length);
    rest_.remove_prefix(length);
    return digits;
  }

  std::string_view take_cell(std::size_t column, Split& split) {
    std::string_view field;
    if (rest_[0] == '"') {
      if (take_quoted(field)) return field;
      if (split.malformed == kMaxFields) split.open = closing_quote(rest_) == kNowhere;
      split.malformed = std::min(split.malformed, column);
    } else if ((rest_[0] == '(' || rest_[0] == '{') && take_literal(field)) {
      return field;
    }
    return take_bare(column >= 2);
  }

  // Moves on to the separator, if the cell is `length` long.
  bool end_cell_after(std::size_t length) {
    while (separator_ != ' ' && length < rest_.size() && is_padding(rest_[length])) ++length;
    if (length < rest_.size() && !separates(rest_[length])) return false;
    rest_.remove_prefix(length);
    return true;
  }

  bool take_quoted(std::string_view& field) {
    const auto ends_at = [&](std::size_t quote) {
      if (quote == kNowhere) return false;
      field = rest_.substr(1, quote - 1);
      return end_cell_after(quote + 1);
    };
    return ends_at(closing_quote(rest_)) || ends_at(unescaped_quote(rest_));
  }

  bool take_literal(std::string_view& field) {
    if (separator_ == ' ' && rest_[0] == '{') return false;
    field = rest_.substr(0, literal_length(rest_));
    return !field.empty() && end_cell_after(field.size());
  }

  std::string_view take_bare(bool after_ids) {
    const std::string_view all = rest_;
    if (separator_ != ' ') {
      const std::string_view field = all.substr(0, all.find(separator_));
      rest_.remove_prefix(field.size());
      return field;
    }
    const std::string_view word = take_word(rest_);
    if (after_ids && (word[0] == '#' || word[0] == '{')) {  // a comment, or the attributes of NetworkX
      rest_ = {};
      return word[0] == '{' ? all : rest_;
    }
    if (rest_.empty()) return word;
    if (after_ids && time_of_day_follows(word)) take_word(rest_);
    if (half_of_day_follows(word)) take_word(rest_);
    return all.substr(0, all.size() - rest_.size());
  }

  // "2024-01-31" followed by " 12:00" is one value.
  bool time_of_day_follows(std::string_view word) const {
    return word.size() == 10 && word[4] == '-' && word[7] == '-' && rest_.size() > 3 && rest_[0] == ' ' &&
           is_digit(rest_[1]) && rest_[3] == ':';
  }

  // So is "9:05" followed by " PM".
  bool half_of_day_follows(std::string_view word) const {
    if (rest_.size() < 3 || (rest_[2] | ' ') != 'm' || word.find(':') == kNowhere) return false;
    std::string_view rest = rest_;
    const std::string half = lowercase(take_word(rest));
    return is_digit(word[0]) && (half == "am" || half == "pm");
  }

  std::string_view rest_;
  char separator_;
};

}  // namespace

Split split_cells(std::string_view line, char separator, Fields& fields) {
  fields.clear();
  return Cutter(line, separator).cut(fields);
}

Fields fields_of(std::string_view line, char separator) {
  Fields fields;
  split_cells(line, separator, fields);
  return fields;
}

}  // namespace dynlab::detail

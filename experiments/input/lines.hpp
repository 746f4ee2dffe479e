// An input as numbered lines, streamed through one small buffer.
#pragma once

#include <fmt/format.h>

#include <cstring>
#include <vector>

#include "experiments/core/error.hpp"
#include "experiments/input/byte_source.hpp"

namespace dynlab::detail {

/// Room for a METIS vertex of degree 25 million.
inline constexpr std::size_t kMaxLineBytes = std::size_t{256} << 20;

/// The most text that may yield no update, such as comments and empty lines; every other line adds to it.
inline constexpr std::uint64_t kMaxIdleBytes = std::uint64_t{64} << 20;
inline constexpr std::uint64_t kIdleBytesPerLine = 256;

/// Lines that have not been consumed yet. They are valid until the next call to `Lines`.
struct Sample {
  std::vector<std::string_view> lines;
  bool reaches_end = false;
};

class Lines {
 public:
  /// Throws UsageError if the source is binary.
  Lines(SourcePtr source, std::vector<std::string>& notes);

  /// The next line, without its LF, CRLF or CR and without a byte-order mark. Valid until the next call.
  bool next(std::string_view& line) {
    const char* stop = find_terminator(begin_);
    line = {};
    if (stop == nullptr && (stop = refill_for_line()) == nullptr) return false;
    line = strip({begin_, stop});
    length_ = stop + 1 - begin_;
    begin_ = stop + 1;
    ++number_;
    return true;
  }

  /// Says that the latest line yields no update. Throws UsageError if there is too much of such text.
  void pass_over();
  /// The next line that is neither blank nor a comment.
  bool next_row(std::string_view& line);
  /// Looks ahead by `rows` lines, not counting comments and blank lines.
  Sample peek(std::size_t rows);

  /// Of the line that `next` returned last.
  std::uint64_t number() const { return number_; }
  const ByteSource::Origin& origin() const { return source_->origin(); }

  /// "FILE:LINE: text", or "FILE: text" for line 0.
  std::string locate(std::uint64_t line, std::string_view text) const;
  template <class... Values>
  [[noreturn]] void fail_at(std::uint64_t line, fmt::format_string<Values...> cause,
                            Values&&... values) const {
    throw UsageError(locate(line, fmt::format(cause, std::forward<Values>(values)...)) + advice_);
  }
  template <class... Values>
  [[noreturn]] void fail(fmt::format_string<Values...> cause, Values&&... values) const {
    fail_at(number_, cause, std::forward<Values>(values)...);
  }
  /// For what the user should know, and which cannot change the graph.
  void note(std::string_view text) const { note_at(number_, text); }
  void note_at(std::uint64_t line, std::string_view text) const { notes_.push_back(locate(line, text)); }
  /// Text that ends every later error, to say that the format was a guess.
  void set_advice(std::string advice) { advice_ = std::move(advice); }

 private:
  static std::string_view strip(std::string_view line) {
    while (line.ends_with('\r')) line.remove_suffix(1);
    // On any line, because files get concatenated.
    while (line.starts_with("\xef\xbb\xbf")) line.remove_prefix(3);
    return line;
  }
  const char* find_terminator(const char* from) const {
    return static_cast<const char*>(std::memchr(from, terminator_, end_ - from));
  }
  const char* refill_for_line();
  bool refill();

  SourcePtr source_;
  std::vector<std::string>& notes_;
  std::vector<char> buffer_;
  const char* begin_;
  const char* end_;
  char terminator_ = '\n';
  bool exhausted_ = false;
  std::uint64_t number_ = 0;
  std::size_t length_ = 0;  // of the latest line
  std::uint64_t idle_lines_ = 0;
  std::uint64_t idle_bytes_ = 0;
  std::string advice_;
};

}  // namespace dynlab::detail

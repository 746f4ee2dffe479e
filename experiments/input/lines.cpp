#include "experiments/input/lines.hpp"

#include "experiments/core/memory.hpp"
#include "experiments/input/fields.hpp"

namespace dynlab::detail {
namespace {

constexpr std::size_t kBufferBytes = 1 << 16;  // stays in the cache between the read and the parse
constexpr std::size_t kMaxSampleBytes = 16 << 20;
constexpr std::size_t kMaxSampleLines = 1 << 20;
constexpr char kDosEndOfFile = 0x1a;

}  // namespace

Lines::Lines(SourcePtr source, std::vector<std::string>& notes)
    : source_(std::move(source)), notes_(notes), buffer_(kBufferBytes), begin_(buffer_.data()), end_(begin_) {
  const std::string_view head = source_->peek(4096);
  if (const std::size_t zero = head.find('\0'); zero != std::string_view::npos) {
    fail_at(1 + std::count(head.begin(), head.begin() + zero, '\n'),
            "binary data, or UTF-16 without a byte-order mark; expected UTF-8 text, plain or in gz, bz2, xz, "
            "zst, tar or zip");
  }
  // A head that ends in CR may have been cut inside a CRLF.
  if (head.find('\n') == std::string_view::npos && head.find('\r') < head.size() - 1) terminator_ = '\r';
}

// Keeps the unconsumed bytes and adds to them. The last line gets a terminator if it has none.
bool Lines::refill() {
  if (exhausted_) return false;
  std::size_t size = end_ - begin_;
  std::memmove(buffer_.data(), begin_, size);
  if (size == buffer_.size()) {
    if (size >= kMaxLineBytes)
      fail_at(number_ + 1, "the line is longer than the limit of {}", format_bytes(kMaxLineBytes));
    require_memory(2.0 * size, locate(number_ + 1, "this line"));
    buffer_.resize(2 * size);
  }
  while (size < buffer_.size() && !exhausted_) {
    const std::size_t count = source_->read(buffer_.data() + size, buffer_.size() - size);
    size += count;
    exhausted_ = count == 0;
  }
  if (exhausted_ && size > 0 && buffer_[size - 1] == kDosEndOfFile) --size;
  if (exhausted_ && size > 0 && buffer_[size - 1] != terminator_) buffer_[size++] = terminator_;
  begin_ = buffer_.data();
  end_ = begin_ + size;
  return true;
}

const char* Lines::refill_for_line() {
  while (refill()) {
    if (const char* stop = find_terminator(begin_)) return stop;
  }
  return nullptr;
}

void Lines::pass_over() {
  idle_bytes_ += length_;
  if (idle_bytes_ <= kMaxIdleBytes + kIdleBytesPerLine * (number_ - ++idle_lines_)) return;
  advice_.clear();
  fail(
      "too much text that yields no update, such as empty lines and comments; the limit is {} and {} bytes "
      "for each other line",
      format_bytes(kMaxIdleBytes), kIdleBytesPerLine);
}

bool Lines::next_row(std::string_view& line) {
  while (next(line)) {
    if (is_row(line)) return true;
    pass_over();
  }
  return false;
}

Sample Lines::peek(std::size_t rows) {
  for (;; refill()) {
    Sample sample;
    std::size_t found = 0;
    const char* at = begin_;
    const auto wants_more = [&] { return found < rows && sample.lines.size() < kMaxSampleLines; };
    for (const char* stop = nullptr; wants_more() && (stop = find_terminator(at)) != nullptr; at = stop + 1) {
      sample.lines.push_back(strip({at, stop}));
      found += is_row(sample.lines.back()) ? 1 : 0;
    }
    sample.reaches_end = exhausted_ && at == end_;
    const bool large = static_cast<std::size_t>(end_ - begin_) >= kMaxSampleBytes;
    if (!wants_more() || exhausted_ || (large && !sample.lines.empty())) return sample;
  }
}

std::string Lines::locate(std::uint64_t line, std::string_view text) const {
  if (line == 0) return fmt::format("{}: {}", origin().name, text);
  return fmt::format("{}:{}: {}", origin().name, line, text);
}

}  // namespace dynlab::detail

// UTF-16 and UTF-32, as PowerShell and spreadsheets write them, turned into UTF-8.
#include <fmt/format.h>
#include <iconv.h>

#include <cerrno>
#include <cstdint>

#include "experiments/input/byte_source.hpp"

namespace dynlab::detail {
namespace {

using namespace std::string_view_literals;

const char* wide_encoding(std::string_view head) {
  if (head.starts_with("\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (head.starts_with("\0\0\xfe\xff"sv)) return "UTF-32BE";
  if (head.starts_with("\xff\xfe")) return "UTF-16LE";
  if (head.starts_with("\xfe\xff")) return "UTF-16BE";
  // Without a byte-order mark, ASCII text shows as a zero in every other byte.
  std::string zeros;
  for (const char byte : head) zeros += byte == 0 ? '0' : 'x';
  if (zeros == "x0x0x0") return "UTF-16LE";
  if (zeros == "0x0x0x") return "UTF-16BE";
  return nullptr;
}

class UnicodeSource final : public ByteSource {
 public:
  UnicodeSource(SourcePtr inner, const char* encoding)
      : ByteSource(derived_from(*inner)),
        inner_(std::move(inner)),
        encoding_(encoding),
        converter_(iconv_open("UTF-8", encoding)) {
    if (reinterpret_cast<std::intptr_t>(converter_) == -1) {
      fail(fmt::format("this system cannot decode {}; save the file as UTF-8", encoding));
    }
  }
  ~UnicodeSource() override { iconv_close(converter_); }

 private:
  std::size_t produce(char* buffer, std::size_t size) override {
    while (decoded_.empty() && decode_block()) {
    }
    const std::size_t count = decoded_.copy(buffer, size);
    decoded_.erase(0, count);
    return count;
  }

  bool decode_block() {
    constexpr std::size_t kBlock = 1 << 14;
    const std::size_t left_over = encoded_.size();
    encoded_.resize(left_over + kBlock);
    const std::size_t count = inner_->read(encoded_.data() + left_over, kBlock);
    encoded_.resize(left_over + count);
    decoded_.resize(2 * encoded_.size());

    char* in = encoded_.data();
    char* out = decoded_.data();
    std::size_t in_left = encoded_.size();
    std::size_t out_left = decoded_.size();
    const bool stopped = iconv(converter_, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1);
    // EINVAL is a character cut in two, which the next block completes if there is one.
    if (stopped && (errno != EINVAL || count == 0)) {
      fail(fmt::format("starts as {} text but is damaged or binary further on", encoding_));
    }
    encoded_.erase(0, encoded_.size() - in_left);
    decoded_.resize(decoded_.size() - out_left);
    return count > 0;
  }

  SourcePtr inner_;
  const char* encoding_;
  iconv_t converter_;
  std::string encoded_;
  std::string decoded_;
};

}  // namespace

SourcePtr decode_unicode(SourcePtr source) {
  const char* encoding = wide_encoding(source->peek(6));
  if (encoding == nullptr) return source;
  return std::make_unique<UnicodeSource>(std::move(source), encoding);
}

}  // namespace dynlab::detail

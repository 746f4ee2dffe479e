// UTF-16 and UTF-32, as PowerShell and spreadsheets write them, turned into UTF-8.
#include <iconv.h>

#include "experiments/input/byte_source.hpp"

namespace dynlab::detail {
namespace {

using namespace std::string_view_literals;

class UnicodeSource final : public ByteSource {
 public:
  UnicodeSource(SourcePtr inner, const char* encoding)
      : ByteSource(derived_from(*inner)),
        inner_(std::move(inner)),
        converter_(iconv_open("UTF-8", encoding)) {
    if (reinterpret_cast<std::intptr_t>(converter_) == -1) fail("cannot be decoded; save it as UTF-8");
  }
  ~UnicodeSource() override { iconv_close(converter_); }

 private:
  std::size_t produce(char* buffer, std::size_t size) override {
    constexpr std::size_t kBlock = 1 << 14;
    while (decoded_.empty() && !inner_->peek(1).empty()) {
      std::string encoded(inner_->peek(kBlock));
      decoded_.resize(2 * encoded.size());
      char* in = encoded.data();
      char* out = decoded_.data();
      std::size_t in_left = encoded.size();
      std::size_t out_left = decoded_.size();
      // It stops before a bad character, and before one that the next block completes.
      iconv(converter_, &in, &in_left, &out, &out_left);
      if (in_left == encoded.size())
        fail("has the byte-order mark of UTF-16 or UTF-32, but is damaged further on");
      inner_->read(encoded.data(), encoded.size() - in_left);
      decoded_.resize(decoded_.size() - out_left);
    }
    const std::size_t count = decoded_.copy(buffer, size);
    decoded_.erase(0, count);
    return count;
  }

  SourcePtr inner_;
  iconv_t converter_;
  std::string decoded_;
};

}  // namespace

SourcePtr decode_unicode(SourcePtr source) {
  const std::string_view head = source->peek(4);
  const bool wider = head == "\xff\xfe\0\0"sv || head == "\0\0\xfe\xff"sv;
  if (!wider && !head.starts_with("\xff\xfe") && !head.starts_with("\xfe\xff")) return source;
  return std::make_unique<UnicodeSource>(std::move(source), wider ? "UTF-32" : "UTF-16");
}

}  // namespace dynlab::detail

#include "experiments/input/byte_source.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <system_error>

#include "experiments/core/error.hpp"
#include "experiments/core/memory.hpp"
#include "experiments/core/progress.hpp"
#include "experiments/core/text.hpp"

namespace dynlab::detail {
namespace {

using namespace std::string_view_literals;

class FileSource final : public ByteSource {
 public:
  explicit FileSource(const std::string& path)
      : ByteSource({.name = path == "-" ? "stdin" : printable(path), .file_name = path}),
        progress_("reading " + origin_.name),
        descriptor_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ < 0) fail("cannot open: " + std::generic_category().message(errno));
    if (struct stat status{}; fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode)) {
      origin_.known_size = status.st_size;
    }
  }
  ~FileSource() override { close(descriptor_); }

 private:
  std::size_t produce(char* buffer, std::size_t size) override {
    const ssize_t count = TEMP_FAILURE_RETRY(::read(descriptor_, buffer, size));
    if (count < 0) fail("cannot read: " + std::generic_category().message(errno));
    done_ += count;
    progress_.show(origin_.known_size > 0 ? done_ / origin_.known_size : -1, format_bytes(done_));
    return count;
  }

  Progress progress_;
  int descriptor_;
  double done_ = 0;
};

bool has_magic(ByteSource& source, std::size_t at, std::string_view magic) {
  const std::string_view head = source.peek(at + magic.size());
  return head.size() >= at && head.substr(at) == magic;
}

SourcePtr peel(SourcePtr source, bool archives_too) {
  constexpr int kMaxLayers = 4;  // an archive can contain itself
  const auto has = [&](std::size_t at, std::string_view magic) { return has_magic(*source, at, magic); };
  for (;;) {
    const bool gzip = has(0, "\x1f\x8b");
    const bool bzip2 = has(0, "BZh") && (has(4, "1AY&SY") || has(4, "\x17rE8P"));
    const bool zstd = has(0, "\x28\xb5\x2f\xfd") || has(0, "\x50\x2a\x4d\x18");
    if (!gzip && !bzip2 && !zstd && !has(0, "\xfd\x37zXZ") && !(archives_too && is_archive(*source)))
      return source;
    if (source->origin().layers >= kMaxLayers)
      source->fail(fmt::format("damaged, or packed in more than {} layers; unpack it first", kMaxLayers));
    source = gzip ? open_gzip(std::move(source)) : open_member(std::move(source));
  }
}

}  // namespace

std::size_t ByteSource::read(char* buffer, std::size_t size) {
  if (!peeked_.empty()) {
    const std::size_t count = peeked_.copy(buffer, size);
    peeked_.erase(0, count);
    return count;
  }
  const std::size_t count = ended_ ? 0 : produce(buffer, size);
  ended_ = count == 0;
  return count;
}

std::string_view ByteSource::peek(std::size_t size) {
  while (peeked_.size() < size && !ended_) {
    std::string more(size - peeked_.size(), '\0');
    const std::size_t count = produce(more.data(), more.size());
    peeked_.append(more, 0, count);
    ended_ = count == 0;
  }
  return std::string_view(peeked_).substr(0, size);
}

void ByteSource::fail(std::string_view cause) const {
  throw UsageError(fmt::format("{}: {}", origin_.name, printable(cause)));
}

ByteSource::Origin ByteSource::derived_from(const ByteSource& inner) {
  Origin origin = inner.origin_;
  origin.known_size = 0;
  ++origin.layers;
  return origin;
}

SourcePtr open_file(const std::string& path) { return std::make_unique<FileSource>(path); }

bool is_archive(ByteSource& source) {
  constexpr std::size_t kTarMagicAt = 257;
  return has_magic(source, 0, "PK\3\4") || has_magic(source, kTarMagicAt, "ustar\0"sv) ||
         has_magic(source, kTarMagicAt, "ustar  \0"sv);
}

SourcePtr decompress(SourcePtr source) { return peel(std::move(source), false); }

SourcePtr unwrap(SourcePtr source) { return decode_unicode(peel(std::move(source), true)); }

}  // namespace dynlab::detail

// The bytes of an input. Sources stack: a file, its decompressor, a member of an archive, a text decoder.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <utility>

namespace dynlab::detail {

class ByteSource {
 public:
  struct Origin {
    std::string name;            ///< what messages call the input
    std::string file_name;       ///< of the innermost file; a hint at the format
    std::uint64_t known_size{};  ///< 0 unless the input is a plain file
    int layers = 0;              ///< that have been taken off
  };

  explicit ByteSource(Origin origin) : origin_(std::move(origin)) {}
  virtual ~ByteSource() = default;
  ByteSource(const ByteSource&) = delete;
  ByteSource& operator=(const ByteSource&) = delete;

  /// Returns 0 only at the end, and only once every checksum has been verified.
  std::size_t read(char* buffer, std::size_t size);
  /// The next `size` bytes, or all that remain, without consuming them.
  std::string_view peek(std::size_t size);

  const Origin& origin() const { return origin_; }
  [[noreturn]] void fail(std::string_view cause) const;

 protected:
  /// For a source that transforms `inner`, and so cannot know its own size.
  static Origin derived_from(const ByteSource& inner);
  /// Not called again after it has returned 0.
  virtual std::size_t produce(char* buffer, std::size_t size) = 0;

  Origin origin_;

 private:
  std::string peeked_;
  bool ended_ = false;
};

using SourcePtr = std::unique_ptr<ByteSource>;

/// "-" is standard input.
SourcePtr open_file(const std::string& path);

/// Takes off the compression that the first bytes announce.
SourcePtr decompress(SourcePtr source);
/// Takes off every layer of compression, archive and encoding.
SourcePtr unwrap(SourcePtr source);

/// Tar or zip.
bool is_archive(ByteSource& source);
/// False for what lies beside graph files, such as a README.
bool may_be_graph(const std::string& path);
void for_each_member(SourcePtr source, const std::function<void(SourcePtr)>& visit);

SourcePtr open_gzip(SourcePtr source);
/// The one graph file in an archive, or the content of bzip2, xz or zstd.
SourcePtr open_member(SourcePtr source);
/// Turns UTF-16 and UTF-32 with a byte-order mark into UTF-8, and returns any other source as it is.
SourcePtr decode_unicode(SourcePtr source);

}  // namespace dynlab::detail

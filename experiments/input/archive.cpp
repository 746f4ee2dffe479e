// Compressed files and archives through libarchive, in one pass, so that a pipe works as a file does.
#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <exception>
#include <new>
#include <optional>
#include <vector>

#include "experiments/core/text.hpp"
#include "experiments/input/byte_source.hpp"
#include "experiments/input/detect.hpp"
#include "experiments/input/fields.hpp"

namespace dynlab::detail {
namespace {

enum class Likelihood { never, possible, certain };

Likelihood is_graph(const std::string& path) {
  constexpr std::array kPrefixes{".", "readme", "license", "citation", "meta.", "ent.", "rel."};
  constexpr std::array kSuffixes{".html", ".md",  ".pdf",   ".png",         ".json",      ".xml",
                                 ".rels", ".bib", ".nodes", ".node_labels", ".node_attrs"};
  const std::string name = lowercase(path.substr(path.rfind('/') + 1));
  if (name.starts_with("out.")) return Likelihood::certain;
  if (std::any_of(kPrefixes.begin(), kPrefixes.end(), [&](auto text) { return name.starts_with(text); }) ||
      std::any_of(kSuffixes.begin(), kSuffixes.end(), [&](auto text) { return name.ends_with(text); })) {
    return Likelihood::never;
  }
  return format_by_name(name) ? Likelihood::certain : Likelihood::possible;
}

// SuiteSparse ships NAME_coord.mtx and the like after NAME.mtx.
bool accompanies(const std::string& other, const std::string& graph) {
  return graph.ends_with(".mtx") && other.starts_with(graph.substr(0, graph.size() - 4) + "_");
}

class ArchiveSource final : public ByteSource {
 public:
  ArchiveSource(SourcePtr inner, bool has_members)
      : ByteSource(derived_from(*inner)), inner_(std::move(inner)), has_members_(has_members) {
    if (!archive_) throw std::bad_alloc();
    if (has_members) {
      archive_read_support_format_tar(archive_.get());
      archive_read_support_format_zip_streamable(archive_.get());
    } else {
      archive_read_support_filter_bzip2(archive_.get());
      archive_read_support_filter_xz(archive_.get());
      archive_read_support_filter_zstd(archive_.get());
      archive_read_support_format_raw(archive_.get());
      archive_read_support_format_empty(archive_.get());
    }
    if (archive_read_open(archive_.get(), this, nullptr, supply, nullptr) != ARCHIVE_OK) report_damage();

    const std::optional<std::string> member = next_candidate();
    empty_ = !member;
    if (!has_members) return;
    if (!member) fail("the archive holds no graph file (save a spreadsheet as CSV)");
    origin_.name += fmt::format("({})", escaped(*member));
    origin_.file_name = *member;
    origin_.in_archive = true;
  }

 private:
  std::size_t produce(char* buffer, std::size_t size) override {
    const la_ssize_t count = empty_ ? 0 : archive_read_data(archive_.get(), buffer, size);
    if (count < 0) report_damage();
    if (count == 0) finish();
    return count;
  }

  // Reads on to the end, where a second graph or a wrong checksum may still turn up.
  void finish() {
    while (const auto other = has_members_ ? next_candidate() : std::nullopt) {
      if (is_graph(*other) >= is_graph(origin_.file_name) && !accompanies(*other, origin_.file_name)) {
        inner_->fail(fmt::format("the archive holds both {} and {}; unpack it and name one",
                                 quote(origin_.file_name), quote(*other)));
      }
    }
    if (failure_) std::rethrow_exception(failure_);
    while (inner_->read(input_.data(), input_.size()) > 0) {
    }
  }

  std::optional<std::string> next_candidate() {
    for (archive_entry* entry = nullptr;;) {
      const int status = archive_read_next_header(archive_.get(), &entry);
      if (status == ARCHIVE_EOF) return std::nullopt;
      // A warning here is about a name that the locale cannot spell.
      if (status != ARCHIVE_OK && status != ARCHIVE_WARN) report_damage();
      const char* path = archive_entry_pathname(entry);
      std::string name = path != nullptr ? path : "?";
      if (archive_entry_filetype(entry) == AE_IFREG && is_graph(name) != Likelihood::never) return name;
    }
  }

  [[noreturn]] void report_damage() const {
    if (failure_) std::rethrow_exception(failure_);
    const char* cause = archive_error_string(archive_.get());
    fail("damaged archive: " + escaped(trim(cause != nullptr ? cause : "it ends early or is corrupt")));
  }

  // An exception must not unwind through libarchive, so it waits in `failure_`.
  static la_ssize_t supply(archive* /*archive*/, void* context, const void** block) {
    auto& self = *static_cast<ArchiveSource*>(context);
    try {
      *block = self.input_.data();
      return self.inner_->read(self.input_.data(), self.input_.size());
    } catch (...) {
      self.failure_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  SourcePtr inner_;
  bool has_members_;
  bool empty_ = false;
  std::vector<char> input_ = std::vector<char>(1 << 16);
  std::exception_ptr failure_;
  std::unique_ptr<archive, int (*)(archive*)> archive_{archive_read_new(), archive_read_free};
};

}  // namespace

SourcePtr open_compressed(SourcePtr source) {
  return std::make_unique<ArchiveSource>(std::move(source), false);
}

SourcePtr open_archive(SourcePtr source) { return std::make_unique<ArchiveSource>(std::move(source), true); }

}  // namespace dynlab::detail

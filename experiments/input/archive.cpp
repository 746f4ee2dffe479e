// Compressed files and archives through libarchive, in one pass, so that a pipe works as a file does.
#include <archive.h>
#include <archive_entry.h>

#include <exception>

#include "experiments/core/text.hpp"
#include "experiments/input/fields.hpp"
#include "experiments/input/formats.hpp"

namespace dynlab::detail {
namespace {

class Archive {
 public:
  Archive(SourcePtr inner, bool has_members) : inner_(std::move(inner)) {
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
  }

  const ByteSource& source() const { return *inner_; }

  // Moves to the next member that may be a graph. Empty at the end, where a wrong checksum may still turn up.
  std::string next(bool refuses_links = false) {
    archive_entry* entry = nullptr;
    for (int status = 0; (status = archive_read_next_header(archive_.get(), &entry)) != ARCHIVE_EOF;) {
      // A warning here is about a name that the locale cannot spell.
      if (status != ARCHIVE_OK && status != ARCHIVE_WARN) report_damage();
      const char* path = archive_entry_pathname(entry);
      std::string name = path != nullptr && *path != 0 ? path : "?";
      if (archive_entry_filetype(entry) == AE_IFDIR || !may_be_graph(name)) continue;
      if (archive_entry_filetype(entry) == AE_IFREG) return name;
      if (refuses_links) inner_->fail(quote(name) + " is a link; unpack the archive and name its folder");
    }
    if (failure_) std::rethrow_exception(failure_);
    while (inner_->read(input_.data(), input_.size()) > 0) {
    }
    return "";
  }

  std::size_t read(char* buffer, std::size_t size) {
    const la_ssize_t count = archive_read_data(archive_.get(), buffer, size);
    if (count < 0) report_damage();
    return count;
  }

 private:
  [[noreturn]] void report_damage() const {
    if (failure_) std::rethrow_exception(failure_);
    const char* cause = archive_error_string(archive_.get());
    inner_->fail("damaged archive: " +
                 escaped(trim(cause != nullptr ? cause : "it ends early or is corrupt")));
  }

  // An exception must not unwind through libarchive, so it waits in `failure_`.
  static la_ssize_t supply(archive* /*archive*/, void* context, const void** block) {
    auto& self = *static_cast<Archive*>(context);
    try {
      *block = self.input_.data();
      return self.inner_->read(self.input_.data(), self.input_.size());
    } catch (...) {
      self.failure_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  SourcePtr inner_;
  std::vector<char> input_ = std::vector<char>(1 << 16);
  std::exception_ptr failure_;
  std::unique_ptr<archive, int (*)(archive*)> archive_{archive_read_new(), archive_read_free};
};

std::string base_name(const std::string& path) { return lowercase(path.substr(path.rfind('/') + 1)); }

bool is_surely_graph(const std::string& path) {
  return base_name(path).starts_with("out.") || format_by_name(path);
}

class MemberSource final : public ByteSource {
 public:
  // What is merely compressed has no `name`. A member that is `alone` refuses a second graph after it.
  MemberSource(std::shared_ptr<Archive> archive, const std::string& name, bool alone)
      : ByteSource(derived_from(archive->source())), archive_(std::move(archive)), alone_(alone) {
    if (name.empty()) return;
    origin_.name += fmt::format("({})", escaped(name));
    origin_.file_name = name;
  }

 private:
  std::size_t produce(char* buffer, std::size_t size) override {
    const std::size_t count = archive_->read(buffer, size);
    const std::string& own = origin_.file_name;
    for (std::string other; count == 0 && alone_ && !(other = archive_->next()).empty();) {
      // SuiteSparse ships NAME_coord.mtx and the like after NAME.mtx.
      const bool accompanies =
          own.ends_with(".mtx") && other.starts_with(own.substr(0, own.size() - 4) + "_");
      if (accompanies || (is_surely_graph(own) && !is_surely_graph(other))) continue;
      archive_->source().fail(
          fmt::format("holds both {} and {}; use --format snapshots for a series, or unpack one", quote(own),
                      quote(other)));
    }
    return count;
  }

  std::shared_ptr<Archive> archive_;
  bool alone_;
};

}  // namespace

bool may_be_graph(const std::string& path) {
  const std::string name = base_name(path);
  const auto starts = [&](auto... text) { return (name.starts_with(text) || ...); };
  const auto ends = [&](auto... text) { return (name.ends_with(text) || ...); };
  for (const std::string& part : split(path, '/')) {
    if (part.starts_with('.') && part != "." && part != "..") return false;
  }
  return starts("out.") || !(starts("readme", "license", "citation", "meta.", "nodes", "ent.", "rel.",
                                    "thumbs.db", "desktop.ini") ||
                             ends("~", ".html", ".md", ".pdf", ".png", ".json", ".xml", ".rels", ".bib",
                                  ".nodes", ".node_labels", ".node_attrs"));
}

SourcePtr open_member(SourcePtr source) {
  const bool has_members = is_archive(*source);
  auto archive = std::make_shared<Archive>(std::move(source), has_members);
  const std::string name = archive->next();
  if (name.empty())
    archive->source().fail(has_members ? "holds no graph file (save a spreadsheet as CSV)"
                                       : "the file is empty");
  return std::make_unique<MemberSource>(archive, has_members ? name : "", true);
}

void for_each_member(SourcePtr source, const std::function<void(SourcePtr)>& visit) {
  const auto archive = std::make_shared<Archive>(std::move(source), true);
  for (std::string name; !(name = archive->next(true)).empty();)
    visit(std::make_unique<MemberSource>(archive, name, false));
}

}  // namespace dynlab::detail

// A folder or an archive of graph files, each of which is one snapshot.
#include <regex>

#include "experiments/core/text.hpp"
#include "experiments/input/formats.hpp"
#include "experiments/input/snapshots.hpp"
#include "experiments/input/table/vertex_ids.hpp"

namespace dynlab::detail {
namespace {

// Sorts `day2` before `Day10`.
std::string natural_key(std::string_view name) {
  constexpr std::size_t kWidth = 20;
  std::string key;
  for (std::size_t at = 0, end = 0; at < name.size(); at = end) {
    end = std::min(is_digit(name[at]) ? name.find_first_not_of("0123456789", at) : at + 1, name.size());
    key += fmt::format("{:0>{}}", name.substr(at, end - at), is_digit(name[at]) ? kWidth : 1);
  }
  return lowercase(key).append(1, '\0').append(name);
}

// Empty if the name has no year, such as 2024.
std::optional<std::string> before_year(const std::string& name) {
  std::smatch match;
  static const std::regex kYear("(^|\\D)(19|20)\\d\\d(\\D|$)");
  return std::regex_search(name, match, kYear) ? std::optional(match.prefix().str()) : std::nullopt;
}

// The graph files below `folder`, by their paths from there.
std::vector<std::string> files_in(const std::filesystem::path& folder) try {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    std::string name = entry.path().lexically_relative(folder);
    if (!entry.is_directory() && may_be_graph(name)) names.push_back(std::move(name));
  }
  std::ranges::sort(names, {}, natural_key);
  return names;
} catch (const std::filesystem::filesystem_error& error) {
  throw UsageError(fmt::format("{}: cannot list: {}", printable(folder.string()), error.code().message()));
}

class Series {
 public:
  Series(const std::string& name, ReadOptions options)
      : sequence_{.name = name}, options_(std::move(options)) {
    if (options_.expire) fail("snapshots say when an edge is deleted, so --expire does not apply");
    if (options_.asks_for_snapshots()) options_.format.clear();
    options_.limit.reset();
  }

  void add(const std::string& name, SourcePtr source) {
    const Sequence graph = read_graph(std::move(source), options_);
    if (!std::ranges::all_of(graph.updates, &Update::is_insert))
      fail(fmt::format("{} has deletions, so it is a sequence and no snapshot", quote(name)));
    std::vector<Update> edges;
    require_memory(16.0 * (graph.vertices + graph.updates.size()), "reading the snapshots");
    for (Vertex v = 0; v < graph.vertices; ++v) {
      const Vertex shared = ids_.labeled(graph.label(v));
      edges.push_back(Update::insert(shared, shared));
    }
    for (const Update edge : graph.updates)
      edges.push_back(Update::insert(edges[edge.u()].u(), edges[edge.v()].u()));
    snapshots_.add(edges);
    names_.push_back(name);
    sequence_.updates_read += graph.updates_read;
    sequence_.skipped.loops += graph.skipped.loops;
    sequence_.skipped.repeats += graph.skipped.repeats;
    // Files of one series mostly get the same notes.
    for (const std::string& note : graph.notes) {
      const auto is_same = [text = note.substr(note.rfind(": "))](auto& old) { return old.ends_with(text); };
      if (std::ranges::none_of(sequence_.notes, is_same)) sequence_.notes.push_back(note);
    }
  }

  Sequence finish() {
    if (names_.size() < 2) fail("a series needs two graph files or more; name a single one itself, unpacked");
    const auto has_number = [](auto& name) { return has_digit(name.substr(0, name.rfind('.'))); };
    if (const auto odd = std::ranges::find_if_not(names_, has_number);
        odd != names_.end() && std::ranges::any_of(names_, has_number))
      fail(fmt::format("{} has no number, as the other snapshots do; rename or move it", quote(*odd)));

    if (std::ranges::any_of(names_,
                            [&](auto& name) { return before_year(name) != before_year(names_[0]); }) &&
        std::ranges::count(names_, std::optional<std::string>(), before_year) == 0)
      fail("names that end with the year do not sort by date; write the year first");

    std::vector<std::string> keys;
    std::ranges::transform(names_, std::back_inserter(keys), natural_key);
    sequence_.vertices = ids_.count();
    sequence_.label = ids_.labels();
    snapshots_.finish([&](std::size_t i, std::size_t j) { return keys[i] < keys[j]; }, options_.seed,
                      sequence_);
    const auto [first, last] = std::ranges::minmax(names_, {}, natural_key);
    sequence_.notes.push_back(fmt::format("{}: {} snapshots, from {} to {}", printable(sequence_.name),
                                          names_.size(), quote(first), quote(last)));
    return std::move(sequence_);
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw UsageError(printable(sequence_.name) + ": " + cause);
  }

  Sequence sequence_;
  ReadOptions options_;
  VertexIds ids_;
  Snapshots snapshots_;
  std::vector<std::string> names_;
};

}  // namespace

Sequence read_folder(const std::string& path, const ReadOptions& options) {
  Series series(path, options);
  for (const std::string& name : files_in(path))
    series.add(name, open_file(std::filesystem::path(path) / name));
  return series.finish();
}

Sequence read_archive(SourcePtr source, const ReadOptions& options) {
  Series series(source->origin().file_name == "-" ? "stdin" : source->origin().file_name, options);
  for_each_member(std::move(source), [&](SourcePtr member) {
    const std::string name = member->origin().file_name;
    series.add(name, std::move(member));
  });
  return series.finish();
}

std::string hash_input(const std::filesystem::path& path) {
  if (std::error_code ignored; !std::filesystem::is_directory(path, ignored)) return hash_file(path);
  std::string listing;
  for (const std::string& name : files_in(path)) listing += name + '\0' + hash_file(path / name);
  return hash_text(listing);
}

}  // namespace dynlab::detail

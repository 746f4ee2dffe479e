// Graph files in, clean update sequences out, and back. docs/inputs.md has the rules.
#pragma once

#include <filesystem>
#include <optional>
#include <ostream>
#include <string>

#include "experiments/core/sequence.hpp"
#include "experiments/input/table/lifetime.hpp"

namespace dynlab::detail {

/// The flags of the same names; an empty one was not given.
struct ReadOptions {
  std::string format;
  std::string columns;
  std::string signs;
  std::optional<Lifetime> expire;
  bool bipartite = false;
  std::string time_unit;
  std::string date_order;
  bool directed = false;
  bool header = false;
  std::uint64_t seed = 0;  ///< of the order within each step of snapshots
  /// The caller keeps at most this many timed updates, so reading may stop anywhere after them.
  std::optional<std::uint64_t> limit;

  bool asks_for_snapshots() const;
};

/// The first of the given flags that only an edge table takes, such as "--columns"; empty if there is none.
std::string_view table_option(const ReadOptions& options);

/// Throws UsageError if an option has a value that no file could make sense of.
void check(const ReadOptions& options);

/// Reads, cleans and summarizes the file or folder, or standard input if `path` is "-". Throws UsageError.
Sequence read_sequence(const std::string& path, const ReadOptions& options);

/// Changes with the file, or with any snapshot in the folder. Throws UsageError.
std::string hash_input(const std::filesystem::path& path);

/// Writes DynMatch's `.seq` format. Reading it back gives a sequence with the same hash.
void write_seq(const Sequence& sequence, std::ostream& out);

}  // namespace dynlab::detail

// Records on disk: one JSON file each, or JSON Lines.
#pragma once

#include <filesystem>
#include <functional>
#include <vector>

#include "experiments/run/record.hpp"

namespace dynlab::detail {

/// The file appears whole or not at all. Throws std::runtime_error.
void write_atomically(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write);
void write_atomically(const std::filesystem::path& path, const std::string& text);

/// Throws UsageError if the file could not be written, or is the input.
void check_output_file(const std::filesystem::path& path, const std::filesystem::path& input);

/// Makes the folder, and throws UsageError if it cannot be written to.
void prepare_folder(const std::filesystem::path& folder);

/// Under a new name, so that no earlier record is replaced.
void add_record(const std::filesystem::path& folder, const Json& record);

struct StoredRecord {
  std::filesystem::path path;
  Json record;          ///< without its curve and phases
  std::string problem;  ///< why it cannot be used, or empty
  bool newer = false;   ///< the problem is a schema that this version does not know
  bool copy = false;    ///< another of those read is the same record
};

/// Those of a folder's *.json and *.jsonl files, or of one such file. Throws UsageError if there is neither.
std::vector<StoredRecord> read_records(const std::filesystem::path& path);

}  // namespace dynlab::detail

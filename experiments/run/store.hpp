// Records on disk: one JSON file each, or JSON Lines.
#pragma once

#include <filesystem>
#include <vector>

#include "experiments/run/record.hpp"

namespace dynlab::detail {

/// Under a new name, so that no earlier record is replaced.
void add_record(const std::filesystem::path& folder, const Json& record);

struct StoredRecord {
  std::filesystem::path path;
  Json record;          ///< in the current schema, without its curve and phases
  std::string problem;  ///< why it cannot be used, or empty
  bool newer = false;   ///< the problem is a schema that this version does not know
  bool copy = false;    ///< another of those read is the same record
};

/// Those of a folder's *.json and *.jsonl files, or of one such file. Throws UsageError if there is neither.
std::vector<StoredRecord> read_records(const std::filesystem::path& path);

}  // namespace dynlab::detail

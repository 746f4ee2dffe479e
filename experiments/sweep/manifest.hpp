// The runs that sweeps have set out to do in a folder, by which an interrupted one can be told from a small
// one.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "experiments/sweep/plan.hpp"

namespace dynlab::detail {

/// Replaces what the plan of this name, or this `shard` of it, had set out to do before.
void write_manifest(const std::filesystem::path& folder, const std::string& plan_name,
                    const std::string& shard, const Plan& plan, const std::vector<const Job*>& jobs);

struct OwedRun {
  std::string key;
  std::string description;
  std::filesystem::path manifest;
};

/// Those of all manifests, done or not. There are none if `folder` is no sweep's.
std::vector<OwedRun> read_manifests(const std::filesystem::path& folder);

}  // namespace dynlab::detail

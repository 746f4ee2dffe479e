// A manifest has a line for each run: its key, a space and its description.
#include "experiments/sweep/manifest.hpp"

#include <fstream>

#include "experiments/core/error.hpp"
#include "experiments/core/hash.hpp"
#include "experiments/run/output_files.hpp"
#include "experiments/sweep/results.hpp"

namespace dynlab::detail {

namespace fs = std::filesystem;

void write_manifest(const fs::path& folder, const std::string& plan_name, const std::string& shard,
                    const Plan& plan, const std::vector<const Job*>& jobs) {
  const fs::path manifests = Results(folder).private_folder() / "planned";
  const std::string stem = hash_text(fs::path(plan_name).stem().string());
  prepare_folder(manifests);
  write_atomically(manifests / (stem + (shard.empty() ? "" : "-" + hash_text(shard)) + ".runs"),
                   [&](std::ostream& out) {
                     for (const Job* job : jobs) out << job->key << ' ' << plan.describe(*job) << '\n';
                   });
  if (!shard.empty()) return;
  for (const auto& entry : fs::directory_iterator(manifests)) {
    std::error_code gone;
    if (entry.path().filename().string().starts_with(stem + "-")) fs::remove(entry, gone);
  }
}

std::vector<OwedRun> read_manifests(const fs::path& folder) {
  const fs::path manifests = Results(folder).private_folder() / "planned";
  if (!fs::is_directory(manifests)) return {};
  std::vector<OwedRun> runs;
  for (const auto& entry : fs::directory_iterator(manifests)) {
    if (entry.path().extension() != ".runs") continue;
    std::ifstream file(entry.path());
    if (!file) throw UsageError("cannot read " + entry.path().string());
    for (OwedRun run{.manifest = entry}; std::getline(file >> run.key >> std::ws, run.description);)
      runs.push_back(run);
  }
  return runs;
}

}  // namespace dynlab::detail

// The commands. Each returns its exit code; tables go to stdout and notes to stderr.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <dynlab/main.hpp>

#include "experiments/run/profiling.hpp"

namespace dynlab::detail {

void print_note(const std::string& text);

int list_command(const Registry& registry);
int doctor_command(const Registry& registry, const ProfileSettings& settings, bool json);
int info_command(const InputSpec& input, bool json);
int export_command(const InputSpec& input, const std::string& output);
int check_command(const Registry& registry, const std::vector<std::string>& algorithms,
                  const std::vector<std::string>& layouts, std::uint64_t seed);
struct ReportCommand {
  std::string folder;
  std::optional<std::string> beside;
  bool summary = false;
  bool study = false;
};
int report_command(const std::filesystem::path& data_folder, const ReportCommand& command);

struct RunCommand {
  InputSpec input;
  std::vector<std::string> algorithms{"all"};
  std::vector<std::string> layouts{"all"};
  std::uint64_t repeats = 1;
  RunSettings settings;
  std::optional<ProfileSettings> profile;
  bool keep_pages = true;
  std::string huge_pages = "default";
  std::string solution;
  std::string output;
  bool json = false;
};
int run_command(const Registry& registry, const RunCommand& command, char** argv);

struct SweepCommand {
  std::string plan;
  std::string output;
  std::optional<std::uint64_t> jobs;
  std::string shard;
  std::string task;
  std::string on_change = "refuse";
  bool retry = false;
  bool dry_run = false;
  bool status = false;
  bool slurm = false;
};
int sweep_command(const Registry& registry, const std::filesystem::path& data_folder,
                  const SweepCommand& command, char** argv);

struct CompareCommand {
  std::string before;
  std::string after;
  /// Each is empty, or has one value for both sides, or A's and B's.
  std::vector<std::string> algorithms, layouts, lookaheads;
  std::vector<std::string> metrics;
  std::string fail_above;
  std::optional<bool> strict;
  bool json = false;
};
int compare_command(const CompareCommand& command);

}  // namespace dynlab::detail

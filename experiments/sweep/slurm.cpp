// A submission is a folder with the script, a file of keys for each task, the tasks' logs and the job's id.
#include "experiments/sweep/slurm.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <iterator>
#include <limits>
#include <sstream>

#include "experiments/core/error.hpp"
#include "experiments/core/text.hpp"
#include "experiments/run/output_files.hpp"

namespace dynlab::detail {
namespace {

namespace fs = std::filesystem;

std::string shell_quoted(const std::string& text) {
  std::string result = "'";
  for (const char c : text) result += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return result + "'";
}

// Users set SQUEUE_PARTITION and the like for their own eyes. They would hide live tasks from us.
std::vector<std::string> environment_without_filters() {
  std::vector<std::string> variables;
  for (char** variable = environ; *variable != nullptr; ++variable) {
    if (!std::string_view(*variable).starts_with("SQUEUE_")) variables.emplace_back(*variable);
  }
  return variables;
}

std::string ask(const std::vector<std::string>& arguments, const fs::path& folder = {}) {
  if (find_program(arguments[0]).empty()) {
    throw UsageError(arguments[0] + " is not on PATH; for other schedulers there is --shard I/N");
  }
  const Finished finished =
      run_process({.arguments = arguments, .environment = environment_without_filters(), .folder = folder});
  if (finished.status != 0) throw std::runtime_error(arguments[0] + " failed: " + finished.summary());
  return finished.output;
}

std::size_t largest_array() {
  std::istringstream config(ask({"scontrol", "show", "config"}));
  std::size_t size = 1001;
  std::size_t most_tasks = std::numeric_limits<std::size_t>::max();
  for (std::string word; config >> word;) {
    if (word == "MaxArraySize") config >> word >> size;
    if (word != "SchedulerParameters" || !std::getline(config, word)) continue;
    constexpr std::string_view kKey = "max_array_tasks=";
    if (const auto at = lowercase(word).find(kKey); at != std::string::npos) {
      // Slurm passes over a value that is not positive.
      if (const long tasks = std::atol(word.c_str() + at + kKey.size()); tasks > 0) most_tasks = tasks;
    }
  }
  if (size == 0) throw std::runtime_error("this cluster allows no job arrays; use --shard I/N");
  return std::min(size, most_tasks);
}

// By "job_task".
std::map<std::string, Submitted> queue() {
  std::istringstream lines(ask({"squeue", "--noheader", "--array", "--all", "--format=%F_%K %T",
                                "--user=" + std::to_string(getuid())}));
  std::map<std::string, Submitted> tasks;
  for (std::string task, state; lines >> task >> state;) {
    tasks[task] = state == "PENDING" ? Submitted::queued : Submitted::running;
  }
  return tasks;
}

}  // namespace

std::set<std::string> read_task(const fs::path& file) {
  std::ifstream keys(file);
  if (!keys) throw UsageError("cannot read " + file.string());
  return {std::istream_iterator<std::string>(keys), {}};
}

std::map<std::string, Submitted> submitted_jobs(const Results& results) {
  std::map<std::string, Submitted> jobs;
  const fs::path submissions = results.private_folder() / "slurm";
  if (!fs::exists(submissions)) return jobs;
  const auto tasks = find_program("squeue").empty() ? decltype(queue()){} : queue();
  for (const auto& submission : fs::directory_iterator(submissions)) {
    std::string job_id;
    if (!(std::ifstream(submission.path() / "job-id") >> job_id)) continue;
    for (const auto& file : fs::directory_iterator(submission)) {
      if (file.path().extension() != ".keys") continue;
      const auto task = tasks.find(job_id + "_" + file.path().stem().string());
      for (const std::string& key : read_task(file)) {
        if (task != tasks.end()) jobs[key] = task->second;
        jobs.emplace(key, Submitted::gone);
      }
    }
  }
  return jobs;
}

Submission submit(const Plan& plan, const std::vector<const Job*>& jobs, const Results& results,
                  const std::vector<std::string>& command) {
  const std::size_t most_tasks = largest_array();
  std::vector<std::string> keys;
  for (std::size_t i = 0, input = 0; i < jobs.size(); ++i) {
    input += i != 0 && jobs[i]->input != jobs[i - 1]->input ? 1 : 0;
    keys.resize(std::min(input + 1, most_tasks));
    keys[input % most_tasks] += jobs[i]->key + "\n";
  }

  const fs::path submissions = fs::absolute(results.private_folder()) / "slurm";
  fs::create_directories(submissions);
  fs::path folder = submissions / "1";
  for (int number = 2; !fs::create_directory(folder); ++number) folder = submissions / std::to_string(number);
  for (std::size_t task = 0; task < keys.size(); ++task) {
    write_atomically(folder / fmt::format("{}.keys", task), keys[task]);
  }
  // Users' text reaches sbatch as arguments and the shell in single quotes, never in an #SBATCH line.
  const std::string stem = shell_quoted(folder.string() + "/") + "\"$SLURM_ARRAY_TASK_ID\"";
  // Slurm reads % and \ anywhere in a log's path as patterns, and fails the task. The shell then opens the
  // log, which lacks only Slurm's own messages.
  const bool slurm_logs = folder.string().find_first_of("%\\") == std::string::npos;
  std::string script = "#!/bin/sh\n" + (slurm_logs ? "" : "exec >" + stem + ".log 2>&1\n");
  script += "cd " + shell_quoted(fs::current_path()) + " || exit 1\nexec";
  for (const std::string& word : command) script += " " + shell_quoted(word);
  script += " " + stem + ".keys\n";
  write_atomically(folder / "job.sh", script);

  std::string array = fmt::format("--array=0-{}", keys.size() - 1);
  if (plan.slurm.max_concurrent) array += fmt::format("%{}", *plan.slurm.max_concurrent);
  std::vector<std::string> sbatch{"sbatch",
                                  "--parsable",
                                  "--job-name=dynlab",
                                  slurm_logs ? "--output=%a.log" : "--output=/dev/null",
                                  array,
                                  fmt::format("--cpus-per-task={}", plan.slurm.jobs)};
  sbatch.emplace_back("--threads-per-core=1");  // so that each job has a physical core
  sbatch.insert(sbatch.end(), plan.slurm.flags.begin(), plan.slurm.flags.end());
  sbatch.emplace_back("job.sh");
  const std::string answer = ask(sbatch, folder);
  const std::string job_id = answer.substr(0, answer.find_first_of(";\n"));
  write_atomically(folder / "job-id", job_id + "\n");
  return {job_id, keys.size(), folder};
}

}  // namespace dynlab::detail

// Hands over to the Python package in analysis/.
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "experiments/cli/commands.hpp"
#include "experiments/core/error.hpp"
#include "instrumentation/system/process.hpp"

namespace dynlab::detail {
namespace {

// The python3 on PATH is an environment's, if one is active. But it may not see the system's packages.
std::string find_python() {
  const char* chosen = std::getenv("DYNLAB_PYTHON");
  const std::string test =
      "from importlib.metadata import version as v; v('pandas'), v('jinja2');"
      "exit([int(part) for part in v('matplotlib').split('.')[:2]] < [3, 6])";
  for (const std::string& name : chosen != nullptr
                                     ? std::vector<std::string>{chosen}
                                     : std::vector<std::string>{"python3", "/usr/bin/python3"}) {
    std::string python = find_program(name);
    if (!python.empty() && run_process({{python, "-c", test}}).status == 0) return python;
  }
  throw std::runtime_error(
      "found no Python with pandas, Jinja2 and matplotlib 3.6 or later; install them (on Debian: "
      "python3-pandas python3-matplotlib python3-jinja2), activate the environment of environment.yml, "
      "or name a Python in DYNLAB_PYTHON");
}

}  // namespace

int report_command(const std::filesystem::path& data_folder, const ReportCommand& command) {
  if (!std::filesystem::is_directory(command.folder)) throw UsageError(command.folder + ": no such folder");
  const std::filesystem::path script = data_folder / "analysis" / "make_report.py";
  if (!std::filesystem::exists(script)) {
    throw std::runtime_error(script.string() +
                             " is missing; set DYNLAB_DATA_DIR to the folder that holds analysis/");
  }
  std::vector<std::string> words{find_python(), script};
  if (command.beside) words.push_back("--beside=" + *command.beside);
  if (command.summary) words.emplace_back("--summary");
  if (command.study) words.emplace_back("--study");
  words.insert(words.end(), {"--", command.folder});
  std::vector<char*> arguments(words.size() + 1);
  std::transform(words.begin(), words.end(), arguments.begin(),
                 [](std::string& word) { return word.data(); });
  execv(arguments[0], arguments.data());
  throw std::system_error(errno, std::generic_category(), "cannot run " + words[0]);
}

}  // namespace dynlab::detail

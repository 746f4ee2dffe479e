// The parts of the benchmark that measure whole processes of the dynlab beside this program.
#include <fmt/chrono.h>

#include <array>
#include <fstream>
#include <map>

#include <dynlab/random.hpp>

#include "experiments/bench/bench.hpp"
#include "experiments/bench/children.hpp"
#include "experiments/bench/paired.hpp"
#include "experiments/core/table.hpp"
#include "experiments/run/store.hpp"
#include "instrumentation/system/process.hpp"

namespace dynlab::detail::bench {
namespace {

namespace fs = std::filesystem;

// Returns the seconds, and each run's ns per update.
std::pair<double, std::map<std::string, double>> sweep(const std::string& plan, const fs::path& folder,
                                                       const char* jobs) {
  const fs::path file = folder.string() + ".toml";
  std::ofstream(file) << plan;
  const double seconds = dynlab({"sweep", file, "-o", folder, "--jobs", jobs}).seconds;
  std::map<std::string, double> times;
  for (const StoredRecord& stored : read_records(folder))
    times[stored.path.filename()] = stored.record["ns_per_update"];
  return {seconds, times};
}

// The same edges in each shape of table, over the `.seq` of them.
void measure_tables(const Options& options, const fs::path& folder) {
  constexpr std::array<std::array<const char*, 3>, 5> kShapes{{
      {"`u v`", "", "{0}\t{1}\n"},
      {"`u v weight time`", "% sym unweighted\n", "{0} {1} 1 {2}\n"},
      {"names and ISO dates", "source,target,time\n", "n{0},n{1},{3:%Y-%m-%dT%H:%M:%S}\n"},
      {"`op,u,v`", "op,u,v\n", "add,{0},{1}\n"},
      {"dates such as 31.01.2024 09:05", "source;target;date\n", "{0};{1};{3:%d.%m.%Y %H:%M}\n"},
  }};
  const auto write = [&](const fs::path& path, const char* top, const char* row) {
    std::ofstream out(path);
    out << top;
    Random random(1);
    for (std::time_t left = std::stol(options.size("4000000", "1000")), time = 1'700'000'000; left > 0;
         --left, ++time) {
      const std::uint64_t bits = random.next();
      out << fmt::format(fmt::runtime(row), bits & 0xffff, bits >> 48, time, fmt::gmtime(time));
    }
  };
  const std::string seq = folder / "edges.seq";
  const std::string file = folder / "table.txt";
  write(seq, "# 65536\n", "1 {0} {1}\n");
  Table table("lr");
  table.add({"table", "seconds", "over the .seq"});
  for (const auto& [name, top, row] : kShapes) {
    write(file, top, row);
    Paired seconds;
    Paired ratio;
    for (int repeat = 0; repeat < options.repeats; ++repeat) {
      const double read = dynlab({"info", file}).seconds;
      seconds.add(read, 1);
      ratio.add(read, dynlab({"info", seq}).seconds);
    }
    table.add({name, seconds.text(), ratio.text()});
  }
  table.print(2);
}

}  // namespace

void measure_reading(const Options& options) {
  const TemporaryFolder folder;
  const std::string small = folder.path() / "small.seq";
  const std::string large = folder.path() / "large.seq";
  dynlab({"export", "er:n=2^16,rho=0.25,m=" + options.size("1.6e6", "1e3"), "-o", small});
  dynlab({"export", "er:n=2^16,rho=0.25,m=" + options.size("1.6e7", "1e4"), "-o", large});
  Paired seconds;
  Paired bytes;
  Paired growth;
  double updates = 0;
  for (int repeat = 0; repeat < options.repeats; ++repeat) {
    const Timed read = dynlab({"info", large, "--json"});
    updates = updates_of(Json::parse(read.output));
    seconds.add(read.seconds, 1);
    bytes.add(read.peak_bytes, updates);
    growth.add(read.seconds, dynlab({"info", small}).seconds);
  }
  fmt::print("  {} updates: {} s, {:.1f} bytes per update at the peak; over a tenth of the input: {}\n",
             with_commas(std::llround(updates)), seconds.text(), bytes.mean(), growth.text());
  measure_tables(options, folder.path());
  for (const std::string kind : {"er", "rhg"}) {
    const std::string stem = kind + ":m=" + options.size("256n", "4n") + ",n=";
    seconds = growth = {};
    for (int repeat = 0; repeat < options.repeats; ++repeat) {
      const double whole = dynlab({"info", stem + options.size("2^16", "2^11")}).seconds;
      seconds.add(whole, 1);
      growth.add(whole, dynlab({"info", stem + options.size("2^13", "2^8")}).seconds);
    }
    fmt::print("  generating {}: {} s; over an eighth of the size: {}\n", kind, seconds.text(),
               growth.text());
  }
}

void measure_sweeps(const Options& options) {
  const TemporaryFolder folder;
  const auto plan = [](const std::string& input, const char* rest) {
    return fmt::format("inputs = [\"{}\"]\n{}\n", input, rest);
  };
  const std::string resident = "window:n=2^11,phi=2^12,m=" + options.size("2e6", "5e3");
  const std::string large = "er:m=64n,rho=0.25,n=" + options.size("2^15", "2^8");
  Table table("lr");
  table.add(
      {"input", "runs", "seconds with one job", "speed-up of the sweep", "ns/update, two jobs over one"});
  int sweeps = 0;
  for (const auto& [input, repeats] : {std::pair(resident, options.size("20", "1")), {large, "2"}}) {
    const std::string runs =
        "algorithms = [\"coloring\", \"Hier1Match\", \"Hier2Match\"]\nlayouts = [\"paper\"]\nrepeats = " +
        repeats;
    Paired seconds;
    Paired speed_up;
    Paired effect;
    std::size_t count = 0;
    for (int repeat = 0; repeat < options.repeats; ++repeat) {
      const auto one = sweep(plan(input, runs.c_str()), folder.path() / std::to_string(++sweeps), "1");
      const auto two = sweep(plan(input, runs.c_str()), folder.path() / std::to_string(++sweeps), "2");
      count = one.second.size();
      seconds.add(one.first, 1);
      speed_up.add(one.first, two.first);
      for (const auto& [run, ns] : one.second) effect.add(two.second.at(run), ns);
    }
    table.add({input, std::to_string(count), format_figure(seconds.mean()), speed_up.text(), effect.text()});
  }
  table.print(2);

  // Long enough for a record to have its full curve.
  const std::string many =
      plan("er:n=2^9,m=" + options.size("2^16", "2^8"),
           options.quick ? "algorithms = [\"GraphOnly\"]\nlayouts = [\"tuned\"]\nrepeats = 10"
                         : "algorithms = [\"GraphOnly\"]\nlayouts = [\"tuned\"]\nrepeats = 10000");
  const std::size_t runs = sweep(many, folder.path() / "many", "2").second.size();
  Paired seconds;
  for (int repeat = 0; repeat < options.repeats; ++repeat)
    seconds.add(sweep(many, folder.path() / "many", "2").first, 1);
  fmt::print("  resuming a finished sweep of {} runs: {} s\n", with_commas(runs), seconds.text());
}

}  // namespace dynlab::detail::bench

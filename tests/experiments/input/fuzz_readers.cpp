// Any bytes must give a one-line UsageError, or a clean sequence that survives export. The last two bytes
// choose the options and the file name, so that a graph file with two bytes appended is a seed.
#include <array>
#include <cstdio>
#include <cstdlib>

#include "experiments/core/error.hpp"
#include "tests/experiments/input/memory_source.hpp"

namespace dynlab::detail {
namespace {

void require(bool condition, const char* claim) {
  if (condition) return;
  std::fprintf(stderr, "violated: %s\n", claim);
  std::abort();
}

void require_one_line(std::string_view message) {
  require(std::all_of(message.begin(), message.end(), [](char c) { return c >= ' ' && c <= '~'; }),
          "a message is one line of ASCII");
}

ReadOptions options_from(unsigned bits, unsigned more) {
  constexpr std::array kFormats{"", "snapshots", "seq", "konect", "edges", "metis", "mtx", "dimacs"};
  constexpr std::array kColumns{
      "", "", "", "u,v,time", "u,v,weight,time", "time,skip,v,u", "op,u,v", "u,v,start,clock,end"};
  constexpr std::array kSigns{"", "", "deletions", "weights"};
  constexpr std::array kUnits{"", "", "ms", "yyyymmdd"};
  constexpr std::array kOrders{"", "", "mdy", "ymd"};
  ReadOptions options{.format = kFormats[bits & 7],
                      .columns = kColumns[bits >> 3 & 7],
                      .signs = kSigns[bits >> 6 & 3],
                      .bipartite = (more & 8) != 0,
                      .date_order = kOrders[more >> 4 & 3],
                      .directed = (bits >> 3 & 7) == 1,
                      .header = (bits >> 3 & 7) == 2};
  if (more >> 6 == 1) options.expire = 2.5;
  if (more >> 6 >= 2) options.expire = parse_lifetime("1d", "--expire");
  if (more >> 6 == 3) options.time_unit = kUnits[more & 3];
  return options;
}

void check_sequence(Sequence& sequence) {
  for (const std::string& note : sequence.notes) require_one_line(note);
  for (const Update update : sequence.updates) {
    require(std::max(update.u(), update.v()) < sequence.vertices, "ids are in range");
    require(!sequence.label(update.u()).empty(), "vertices have labels");
  }
  require(effective_updates(sequence.updates) == sequence.updates, "the sequence is clean");
  if (sequence.vertices > 1 << 16) return;  // counting degrees would only slow the fuzzer down
  summarize(sequence);
  require(read_text(seq_text(sequence)).hash == sequence.hash, "export keeps the hash");
}

void fuzz(std::string_view bytes) {
  constexpr std::array kNames{"in", "in.seq", "in.graph", "in.mtx", "in.col", "in.edges", "in.lgl", "in.csv"};
  if (bytes.size() < 2) return;
  const auto last = static_cast<unsigned char>(bytes.back());
  const ReadOptions options = options_from(static_cast<unsigned char>(bytes.end()[-2]), last);
  const char* name = kNames[last & 7];
  bytes.remove_suffix(2);
  Sequence sequence;
  try {
    sequence = read_cleaned(std::make_unique<MemorySource>(bytes, name, 61), options);
  } catch (const UsageError& error) {
    return require_one_line(error.what());
  }
  check_sequence(sequence);
}

}  // namespace
}  // namespace dynlab::detail

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  dynlab::detail::fuzz({reinterpret_cast<const char*>(data), size});
  return 0;
}

// Ids that may not be what they seem: a header, misspellings, or two kinds of things.
#include "experiments/core/text.hpp"
#include "experiments/input/table/table.hpp"
#include "experiments/input/table/vertex_ids.hpp"

namespace dynlab::detail {
namespace {

void doubt_first_row(EdgeTable& table, const Sequence& sequence, const IdTally& tally) {
  const auto& mentions = tally.mentions;
  const std::uint64_t rows = sequence.updates.size();
  if (!table.header_row.empty() || !table.names.empty() || rows < 3) return;
  const auto number = [&](std::size_t i) {
    return to_whole(table.survey[std::min(i, table.width - 1)].cells[0]);
  };
  // `n m` over m edges, or `n n m` over m entries.
  const bool size = number(2) == rows - 1 && (table.width == 2 || number(0) == number(1)) &&
                    sequence.vertices - 2 <= number(0) &&
                    table.survey[1].most <= std::max(number(0), number(1));
  // Names, or the `0,1` of pandas, that are in no other row, where hardly any other edge stands so alone.
  const auto is_alone = [&](Update edge) {
    return mentions[edge.u()] == std::array{1U, 0U} && mentions[edge.v()] == std::array{0U, 1U};
  };
  const bool numbered = table.separator != ' ' && number(0) == 0U && number(1) == 1U;
  const bool alone = (!number(0) || numbered) && is_alone(sequence.updates[0]) &&
                     std::ranges::count_if(sequence.updates, is_alone) <= 1 + 0.01 * rows;
  const Column& third = table.survey[std::min<std::size_t>(2, table.width - 1)];
  if (size || alone || (numbered && number(2) == 2U && (third.fractions || !(third.most < 1e6))))
    table.doubt("the first row may be {}; use --header if it is", size ? "the graph's size" : "a header");
}

void doubt_kinds(EdgeTable& table, const Sequence& sequence, const IdTally& tally) {
  constexpr std::size_t kEnoughShared = 8;
  const auto& [mentions, largest, plain, loops] = tally;
  std::vector<Vertex> shared;
  for (Vertex v = 0; v < sequence.vertices && shared.size() < kEnoughShared; ++v) {
    if (mentions[v][0] > 0 && mentions[v][1] > 0) shared.push_back(v);
  }
  const Column& u = table.survey[table.columns[Role::u]];
  const Column& v = table.survey[table.columns[Role::v]];
  const bool related = u.name.ends_with(v.name) || v.name.ends_with(u.name);  // as `cited_paper` is
  const bool said = table.mentions_bipartite || (!related && u.is(Word::thing) != v.is(Word::thing));
  // Two kinds are numbered apart: their ranges differ, and loops are chance (for a function, one at most).
  const auto [low, high] = std::minmax(largest[0], largest[1]);
  const bool shown = shared.size() == kEnoughShared && high >= 1.5 * low && loops.seen > 0 &&
                     loops.by_chance > 1.1 && loops.seen <= 4 * loops.by_chance + 10;
  const bool hinted = !related && u.name.ends_with("id") && v.name.ends_with("id");
  if (shared.empty() || !(said || ((shown || hinted) && !table.ends_are_named && !loops.are_avoided())))
    return;
  table.doubt(
      "the ends seem to be two kinds of things that share ids such as {}; use --bipartite if they are",
      quote(sequence.label(shared[0])));
}

void doubt_spellings(EdgeTable& table, const Sequence& sequence, const IdTally& tally) {
  const auto& mentions = tally.mentions;
  constexpr std::size_t kMostStrays = 3;
  std::array<std::size_t, 2> numbers{};
  std::vector<Vertex> names;
  HashMap<Vertex> by_folded_name;
  const auto doubt = [&](Vertex v, std::string_view text) {
    table.doubt("the id {} {}", quote(sequence.label(v)), text);
  };
  for (Vertex v = 0; v < sequence.vertices && table.doubts.empty(); ++v) {
    const std::string label = sequence.label(v);
    const std::string_view id = std::string_view(label).substr(table.bipartite ? label.find(':') + 1 : 0);
    if (id[0] == '-' && table.survey[0].cells[0].starts_with('+'))
      doubt(v, "may start with an operation; give the signs a column of their own");
    if (to_whole(id.substr(id[0] == '-' ? 1 : 0))) {
      for (const int side : {0, 1}) numbers[side] += mentions[v][side] > 0 ? 1 : 0;
      continue;
    }
    if (is_rounded(id) || (may_be_thousands(id) && numbers[0] + numbers[1] > 0))
      doubt(v, "may be rounded, or have a point for thousands; save the ids as text");
    if (number_in_id(id) != kNoNumber) continue;
    if (names.size() <= kMostStrays) names.push_back(v);
    const std::string folded = std::ranges::all_of(label, is_ascii)
                                   ? lowercase(label)
                                   : normalized(label, UTF8PROC_COMPAT | UTF8PROC_CASEFOLD);
    if (const Vertex twin = std::exchange(by_folded_name[by_folded_name.key_of(folded)], v + 1); twin != 0)
      doubt(v, "may be " + quote(sequence.label(twin - 1)) + "; spell them alike if it is");
  }
  if (table.doubts.empty() && !names.empty() && names.size() <= kMostStrays &&
      numbers[mentions[names[0]][0] > 0 ? 0 : 1] > names.size() / 2)
    doubt(names[0], "is a name among numbers; correct or remove its rows");
}

}  // namespace

void doubt_ids(EdgeTable& table, const Sequence& sequence, const IdTally& tally) {
  if (!tally.plain) doubt_spellings(table, sequence, tally);
  doubt_first_row(table, sequence, tally);
  doubt_kinds(table, sequence, tally);
}

}  // namespace dynlab::detail

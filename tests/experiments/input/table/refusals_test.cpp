// A table is read in its one reading, or refused with the options for each. The tables here are large enough
// for the evidence to be that of real files.
#include <fmt/format.h>

#include <functional>
#include <regex>

#include <dynlab/random.hpp>

#include "tests/experiments/input/reading.hpp"

namespace dynlab::detail {
namespace {

using Draw = std::function<std::uint64_t(std::uint64_t)>;

// `row` gets its number and a source of random numbers below a bound. An empty row is left out.
std::string table_of(int rows, std::uint64_t seed, const std::function<std::string(int, const Draw&)>& row) {
  Random random(seed);
  std::string text;
  for (int i = 0; i < rows; ++i)
    text += row(i, [&](std::uint64_t bound) { return random.below(bound); }) + '\n';
  return text;
}

// Rows in which `{0}` and `{1}` are two of `vertices`, `{2}` is the row's number, `{3}` a tenth of it, `{4}`
// the seconds since 1970 and `{5}` one of ten labels.
std::string contacts(const std::string& row, std::uint64_t seed, std::uint64_t vertices = 100) {
  return table_of(3000, seed, [&](int i, const Draw& draw) {
    const auto u = draw(vertices);
    const auto v = (u + 1 + draw(vertices - 1)) % vertices;
    return fmt::format(fmt::runtime(row), u, v, i, i / 10, 1'500'000'000 + 20 * (i / 3), draw(10));
  });
}

std::string ratings(std::uint64_t seed, std::uint64_t users, std::uint64_t films) {
  return table_of(4000, seed, [&](int, const Draw& draw) {
    const auto user = 1 + draw(users);
    const auto film = 1 + draw(films);
    const auto stars = 1 + draw(5);
    return fmt::format("{}\t{}\t{}\t{}", user, film, stars, 880'000'000 + draw(9'000'000));
  });
}

// The options of each reading that a refusal offers, in its order.
std::vector<ReadOptions> candidates(const std::string& refusal) {
  static const std::regex kOption(
      "use (?:--columns (\\S+)|--signs (\\S+)|(--bipartite)|(--header)|(--directed))");
  std::vector<ReadOptions> found;
  for (std::sregex_iterator match(refusal.begin(), refusal.end(), kOption); match != std::sregex_iterator();
       ++match) {
    const auto& group = *match;
    found.push_back({.columns = group[1],
                     .signs = group[2],
                     .bipartite = group[3].matched,
                     .directed = group[5].matched,
                     .header = group[4].matched});
  }
  return found;
}

TEST(Refusals, OfferTheRightColumnsAndThenTheUsualOnes) {
  for (const auto& [row, columns] : {std::pair{"{4} {0} {1}", "time,u,v"},
                                     {"{3} {0} {1}", "time,u,v"},
                                     {"{3}.5 {0} {1}", "time,u,v"},
                                     {"{3} n{0} n{1}", "time,u,v"},
                                     {"{4} {0} {1} 3B 3B", "time,u,v"},
                                     {"{2},{0},{1}", "skip,u,v"},
                                     {"{2},{0},{1},{4}", "skip,u,v,time"},
                                     {"k{5} {0} {1}", "skip,u,v"},
                                     {"{0} {5} {1} {3}", "u,skip,v,time"},
                                     {"n{0} r{5} n{1}", "u,skip,v"},
                                     {"{0} {4} {1}", "u,time,v"},
                                     {"n{0} {4} n{1}", "u,time,v"},
                                     {"{3}.5 CONN {0} {1} up", "time,skip,u,v,op"},
                                     {"{0} -> {1}", "u,skip,v"},
                                     {"{3}.5 CONN {0} {1}", "time,skip,u,v"},
                                     {"{4} 1 {0} {1}", "time,op,u,v"},
                                     {"1 {0} {1}", "op,u,v"},
                                     {"{0} {1} {4} {5}", "u,v,time"},
                                     {"{0} {1} {4}.0 {4}.5", "u,v,start,end"}}) {
    for (const std::uint64_t vertices : {100, 50'000}) {
      const std::string text = contacts(row, vertices, vertices);
      const std::vector<ReadOptions> offered = candidates(outcome(text));
      ASSERT_EQ(offered.size(), 2) << row << ": " << outcome(text).substr(0, 200);
      EXPECT_EQ(offered[0].columns, columns) << row;
      const Sequence right = read_text(text, offered[0]);
      const Sequence clean = read_text(contacts("{0} {1}", vertices, vertices));
      EXPECT_EQ(right.vertices, clean.vertices) << row;
      EXPECT_EQ(right.max_degree > 0 && right.deletes == 0 ? right.hash : clean.hash, clean.hash) << row;
      EXPECT_THAT(offered[1].columns, StartsWith("u,v")) << row;
      EXPECT_GT(read_text(text, offered[1]).inserts, 0) << row;
    }
  }
}

TEST(Refusals, TimesInTheRangeOfTheIdsShowInTheLoops) {
  EXPECT_THAT(outcome(contacts("{3} {0} {1}", 1, 300)), HasSubstr("use --columns time,u,v "));
}

TEST(Refusals, NumbersBesideTwoColumnsOfNamesMayBeNoEnd) {
  EXPECT_THAT(outcome(contacts("{3},U{0},C{1}", 1)), HasSubstr("use --columns time,u,v "));
  EXPECT_THAT(outcome(contacts("h{0},{2},h{1}", 1)), HasSubstr("use --columns u,skip,v "));
}

TEST(Refusals, TwoKindsOfThingsShowInTheirRangesAndLoops) {
  for (const auto& [users, films] : {std::pair{90, 170}, {300, 150}, {20, 400}}) {
    for (const std::string header : {"", "a\tb\tc\td\n", "V1\tV2\tV3\tV4\n"}) {
      const std::string text = header + ratings(users, users, films);
      const std::vector<ReadOptions> offered = candidates(outcome(text));
      ASSERT_EQ(offered.size(), 2) << outcome(text).substr(0, 200);
      EXPECT_TRUE(offered[0].bipartite);
      EXPECT_EQ(read_text(text, offered[0]).vertices, users + films);
      EXPECT_EQ(read_text(text, offered[1]).vertices, std::max(users, films));
    }
  }
}

TEST(Refusals, OrInTheHeader) {
  for (const std::string top :
       {"user_id,item_id\n", "userId,movieId\n", "# author,paper\n", "pupil_id,school_id\n",
        "user_id:token,item_id:token\n", "# A bipartite graph\n"}) {
    EXPECT_THAT(outcome(top + "1,2\n2,3\n"), HasSubstr("use --bipartite ")) << top;
    EXPECT_EQ(read_text(top + "1,2\n2,3\n", {.bipartite = true}).vertices, 4) << top;
    EXPECT_EQ(outcome(top + "1,2\n2,3\n", {.columns = "u,v"}), "3: +1,2 +2,3") << top;
    EXPECT_EQ(outcome(top + "1,8\n2,9\n"), "4: +1,8 +2,9") << top;
  }
  for (const std::string top :
       {"source_id,target_id\n", "user_id,friend_id\n", "paper_id,cited_paper_id\n", "item1,item2\n"})
    EXPECT_EQ(outcome(top + "1,2\n2,3\n"), "3: +1,2 +2,3") << top;
  EXPECT_EQ(read_text("payer_id,payee_id\n" + contacts("{0},{1}", 1)).vertices, 100);
}

TEST(Refusals, SpareOrdinaryTables) {
  using Row = std::function<std::string(int, const Draw&)>;
  const auto few_senders = [](std::uint64_t weights, bool sorted) {
    return [=](int i, const Draw& draw) {
      const auto u = sorted ? i / 100 : draw(30);
      const auto v = (u + 1 + draw(199)) % 200;
      return fmt::format("{} {} {}", u, v, 1 + draw(weights));
    };
  };
  const std::vector<Row> kinds{
      [](int i, const Draw&) { return fmt::format("0 {} 0.5", i + 1); },
      [](int i, const Draw& draw) { return fmt::format("1 {} {}", i + 2, 1 + draw(3000)); },
      [](int i, const Draw& draw) { return fmt::format("{} 0 {}", i + 1, 1 + draw(3000)); },
      [](int i, const Draw& draw) { return fmt::format("{} {} {}", i, i + 1, draw(3000)); },
      [](int i, const Draw& draw) { return fmt::format("{} {} {}", i + 1, draw(i + 1), draw(10)); },
      [](int i, const Draw&) { return fmt::format("{} {}", i / 2, i + 1); },
      [](int i, const Draw& draw) { return fmt::format("{} {} {}", i % 97, draw(100), draw(100)); },
      [](int i, const Draw& draw) { return fmt::format("{} {} {}", i % 50, 1000 + draw(400), i % 5); },
      [](int i, const Draw& draw) { return fmt::format("u{},f{},click", i % 50, draw(400)); },
      [](int i, const Draw& draw) {
        return fmt::format("{} {} {}", i, 5000 + draw(100), i % 7 == 0 ? -1 : 1);
      },
      [](int i, const Draw& draw) { return fmt::format("{} 1 {}", i + 2, 1 + draw(9)); },
      [](int i, const Draw& draw) { return fmt::format("{} {} {}", i + 1, draw(i + 1), draw(2000)); },
      [](int i, const Draw&) { return fmt::format("{} {}", i, i * i % 31); },
      few_senders(5, false),
      few_senders(30, false),
      few_senders(200, false),
      few_senders(200, true)};
  for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
      const std::string text = table_of(3000, seed, kinds[kind]);
      EXPECT_TRUE(outcome(text) == outcome(text, {.columns = "u,v"}))
          << kind << ": " << outcome(text).substr(0, 200);
    }
  }
  for (const char* row :
       {"{0} {1} {4}", "{0} {1} {2}", "{0} {1} {5}", "{0} {1} 1 {3}", "{0} {1} {5} {4}", "n{0},n{1},k{5}"})
    EXPECT_EQ(read_text(contacts(row, 1)).hash, read_text(contacts("{0} {1}", 1)).hash) << row;
}

TEST(Refusals, NameEachPairThatAHeaderOffers) {
  for (const auto& [text, option] :
       {std::pair{"src_port,dst_port,src_ip,dst_ip\n80,443,a,b\n", "skip,skip,u,v"},
        {"who,whom,size1,size2\n5,6,40,30\n", "skip,skip,u,v"},
        {"review_id,user_id,shop_id\n901,1,2\n", "skip,u,v"},
        {"visitor_id,event,item_id\n7,view,9\n", "u,skip,v"},
        {"from to\n1 7 9\n2 9 4\n", "skip,u,v"},
        {"Zeit;Quelle;Ziel\n1704769500;3;2\n", "time,u,v"},
        {"op,u,v,start,end\n+,1,2,3,4\n", "skip,u,v,start,end"}}) {
    EXPECT_THAT(outcome(text), HasSubstr(fmt::format("use --columns {} ", option))) << text;
    for (const ReadOptions& options : candidates(outcome(text)))
      EXPECT_GT(read_text(text, options).inserts, 0) << text;
  }
}

TEST(Refusals, AFirstRowMayBeNoEdge) {
  std::string names = contacts("x{0},x{1}", 1);
  for (char& c : names) c = c >= '0' && c <= '9' ? c - '0' + 'a' : c;
  const std::string weighted = contacts("{0},{1},0.5", 1);
  for (const auto& [top, rows] : {std::pair<std::string, std::string>{"Quelle,Ziel\n", names},
                                  {"0,1,2\n", weighted},
                                  {"0,1\n", contacts("1{0:03},1{1:03}", 1)},
                                  {"100 3000\n", contacts("{0} {1}", 1)},
                                  {"100 3000\n", contacts("{0} {1} 7", 1)}}) {
    EXPECT_THAT(outcome(top + rows), HasSubstr("--header")) << top;
    EXPECT_EQ(read_text(top + rows, {.header = true}).hash, read_text(rows).hash) << top;
  }
}

TEST(Refusals, NameTheIdThatMayBeAMistake) {
  for (const auto& [text, cause] :
       {std::pair{"from,to\n1,2\n4,NA\n", "'NA' in line 3 may be a missing value"},
        {"#N/A,2\n2,3\n", "'#N/A' in line 1"},
        {"1 2\n2 3\nTotal 2\n", "'Total' is a name among numbers"},
        {"Ann Bob\nann Cy\n", "'ann' may be 'Ann'"},
        {"\ufb01sh a\nfish b\n", "spell them alike"},
        {"a b\n#tag b\n", "'#tag b' is read as a comment"},
        {"+7 9\n+9 4\n-7 9\n", "a column of their own"},
        {"u;v\n1;2\n1.000;3\n", "'1.000' may be rounded, or have a point"},
        {"u,v\n1.23457E+11,2\n", "may be rounded"}}) {
    EXPECT_THAT(outcome(text),
                AllOf(HasSubstr(cause), EndsWith("use --columns u,v to read it as it stands")));
    EXPECT_GT(read_text(text, {.columns = "u,v"}).inserts, 0) << text;
  }
}

TEST(Refusals, DirectionsThatComeAndGoSeparatelyNeedAWord) {
  const std::string text = "+ 1 2\n+ 2 1\n- 1 2\n+ 2 3\n- 2 1\n";
  EXPECT_THAT(outcome(text), HasSubstr("use --directed "));
  EXPECT_EQ(outcome(text, {.directed = true}), "3: +1,2 +2,3 -2,1");
  EXPECT_EQ(outcome("# directed\n" + text), "3: +1,2 +2,3 -2,1");
  EXPECT_EQ(outcome(text, {.columns = "op,u,v"}), "3: +1,2 -1,2 +2,3");
  EXPECT_EQ(outcome("# undirected\n" + text), "3: +1,2 -1,2 +2,3");
  EXPECT_EQ(outcome("+ 1 2\n+ 2 1\n- 1 2\n- 2 1\n"), "2: +1,2 -1,2");
  EXPECT_EQ(outcome("+ 1 2\n- 2 1\n"), "2: +1,2 -2,1");
}

TEST(Refusals, NameTheShapesThatAreNotRead) {
  for (const auto& [text, cause] :
       {std::pair{"1 2 3 4\n2 3\n3 4 5\n4\n", "adjacency list"},
        {"1 2 3 4 5\n2 1 3 4 5\n", "adjacency list"},
        {"Source,Target,timeset\n7,9,\"<[1.0, 4.0]>\"\n", "'timeset' is not read"},
        {"7 9 {'start': 1, 'end': 4}\n", "columns of starts and ends"},
        {"u,v,date,start_time,end_time\n1,2,2024-01-31,23:00,1:00\n", "'end_time' is not read"},
        {"DGS004\ntown 0 0\nan p\n", "GraphStream"}}) {
    EXPECT_THAT(outcome(text), HasSubstr(cause));
  }
}

}  // namespace
}  // namespace dynlab::detail

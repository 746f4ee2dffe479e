// The ways in which a table deletes an edge: by a column of operations, and by an end.
#include <fmt/format.h>

#include <dynlab/random.hpp>

#include "tests/experiments/input/reading.hpp"

namespace dynlab::detail {
namespace {

constexpr std::string_view kOneDeleted = "3: +7,9 +9,4 -7,9";

// Three rows in which `{0}` is the operation, `{1}` and `{2}` are the ends and `{3}` is the time.
std::string three_updates(const std::string& row, std::string_view insertion, std::string_view deletion) {
  const auto line = [&](auto... cells) { return fmt::format(fmt::runtime(row + "\n"), cells...); };
  return line(insertion, 7, 9, 1420000000) + line(insertion, 9, 4, 1420000060) +
         line(deletion, 7, 9, 1420000120);
}

TEST(Operations, UnderTheirNameAnySpellingIsReadAnywhere) {
  for (const auto& [insertion, deletion] : {std::pair{"1", "0"},
                                            {"+1", "-1"},
                                            {"+", "-"},
                                            {"A", "d"},
                                            {"i", "R"},
                                            {"Add", "REMOVE"},
                                            {"insert", "delete"},
                                            {"up", "down"},
                                            {"LINK_UP", "link-down"},
                                            {"EdgeAdded", "del_edge"},
                                            {"1.000000e+00", "0.000000e+00"},
                                            {"True", "False"}}) {
    for (const auto& [header, row] : {std::pair{"op,u,v\n", "{0},{1},{2}"},
                                      {"u,Action,v\n", "{1},{0},{2}"},
                                      {"# u v time operation\n", "{1} {2} {3} {0}"},
                                      {"time;u;v;op;weight\n", "{3};{1};{2};{0};-1"}}) {
      const std::string text = header + three_updates(row, insertion, deletion);
      EXPECT_EQ(outcome(text), kOneDeleted) << text;
    }
  }
}

TEST(Operations, WordsAndLettersNeedNoName) {
  for (const auto& [insertion, deletion] : {std::pair{"a", "d"}, {"ADD", "remove"}}) {
    for (const char* row :
         {"{0} {1} {2}", "{1} {0} {2}", "{1},{2},{0}", "{0}\t{1}\t{2}\t{3}", "{3} {0} {1} {2}",
          "{0} {3} {1} {2}", "{1} {2} {0} {3}", "{1} {2} {3} {0}", "{1} {2} 0.5 {3} {0}"}) {
      const std::string text = three_updates(row, insertion, deletion);
      EXPECT_EQ(outcome(text), kOneDeleted) << text;
    }
    EXPECT_EQ(outcome("type,who,whom\n" + three_updates("{0},{1},{2}", insertion, deletion)), kOneDeleted);
    EXPECT_EQ(outcome("u,v,sign\n" + three_updates("{1},{2},{0}", insertion, deletion)), kOneDeleted);
  }
  EXPECT_EQ(outcome("a ann bob\na bob cy\nd ann bob\n"), "3: +ann,bob +bob,cy -ann,bob");
}

TEST(Operations, SignsNeedNoNameWhereNoWeightStands) {
  for (const char* row : {"{0} {1} {2}", "{0} {1} {2} {3}", "{3} {0} {1} {2}", "{1} {0} {2}", "{1} {2} {0}",
                          "{1} {2} {0} {3}", "{1} {2} {3} {0}"}) {
    EXPECT_EQ(outcome(three_updates(row, "+", "-")), kOneDeleted) << row;
  }
  EXPECT_EQ(outcome(three_updates("{0} {1} {2}", "+1", "-1")), kOneDeleted);
  EXPECT_EQ(outcome(three_updates("{0} {1} {2} {3}", "1", "-1")), kOneDeleted);
}

TEST(Operations, AColumnThatMayHoldThemIsRefused) {
  for (const auto& [text, advice] : {
           std::pair{three_updates("{0} {1} {2}", "1", "0"), "--columns op,u,v"},
           {three_updates("{0} {1} {2} {3}", "1", "0"), "--columns op,u,v,time"},
           {three_updates("{1} {2} {0}", "1", "0"), "--columns u,v,op"},
           {three_updates("{1} {2} {0}", "+1", "-1"), "--signs deletions"},
           {three_updates("{1} {2} {0} {3}", "1", "0"), "--columns u,v,op,time"},
           {three_updates("{1} {2} {3} {0}", "1", "-1"), "--columns u,v,time,op"},
           {"u,v,time,alive\n" + three_updates("{1},{2},{3},{0}", "1", "0"), "--columns u,v,time,op"},
           {"u,v,kind,time\n" + three_updates("{1},{2},{0},{3}", "1", "0"), "--columns u,v,op,time"},
           {"u,v,weight\n" + three_updates("{1},{2},{0}", "1", "0"), "--columns u,v,op"},
       }) {
    EXPECT_THAT(outcome(text), HasSubstr(fmt::format("use {} ", advice))) << text;
    const std::string value(std::string_view(advice).substr(std::string_view(advice).find(' ') + 1));
    EXPECT_EQ(
        outcome(text, value == "deletions" ? ReadOptions{.signs = value} : ReadOptions{.columns = value}),
        kOneDeleted)
        << text;
  }
  EXPECT_EQ(outcome(three_updates("{1} {2} {3} {0}", "add", "del"), {.columns = "u,v,time"}), "3: +7,9 +9,4");
}

TEST(Operations, UnknownWordsThatMayBeOnesAreRefused) {
  for (const std::string header : {"u,v,time,op\n", "u,v,time,event\n", ""}) {
    const std::string text = header + three_updates("{1},{2},{3},{0}", "subscribe", "unsubscribe");
    EXPECT_THAT(outcome(text), HasSubstr("write add and remove")) << text;
    EXPECT_EQ(outcome(text, {.columns = "u,v,time"}), "3: +7,9 +9,4") << text;
  }
  EXPECT_THAT(outcome("u,v,type\n" + three_updates("{1},{2},{0}", "made", "deleted")),
              HasSubstr("write add and remove"));
  EXPECT_EQ(outcome("u,v,type\n" + three_updates("{1},{2},{0}", "created", "deleted")), kOneDeleted);
  EXPECT_EQ(outcome("u,v,type\n1,2,call\n2,3,call\n3,4,sms\n"), "4: +1,2 +2,3 +3,4");
}

TEST(Operations, UnderDeletedTheOneDeletes) {
  const std::string text = "u,v,time,is_deleted\n" + three_updates("{1},{2},{3},{0}", "0", "1");
  EXPECT_THAT(outcome(text), HasSubstr("'1' in 'is_deleted' may be a deletion; use --columns u,v,time,op "));
  EXPECT_EQ(outcome(text, {.columns = "u,v,time,op"}), kOneDeleted);
}

TEST(Operations, ADateMayStandBetweenThemAndTheEnds) {
  EXPECT_EQ(outcome("I,2024-01-01,7,9\nI,2024-01-02,9,4\nD,2024-01-03,7,9\n"), kOneDeleted);
}

TEST(Operations, ACommentMayDenyThatTheEdgesAreDirected) {
  for (const std::string comment :
       {"not directed", "non-directed contacts", "directed: false", "not a directed graph",
        "{\"directed\": false}", "Directed: No.", "directed: no  weighted: no", "Directed=0", "undirected"}) {
    EXPECT_EQ(outcome("# " + comment + "\n+ 1 2\n- 2 1\n"), "2: +1,2 -2,1") << comment;
  }
  for (const std::string comment : {"directed: true", "A directed graph"}) {
    EXPECT_EQ(outcome("# " + comment + "\n+ 1 2\n- 2 1\n"), "2: +1,2") << comment;
  }
}

TEST(Operations, TheFirstDeletionMayComeLate) {
  const auto table = [](std::string_view row, std::string_view last) {
    std::string text;
    for (int v = 10; v < 2000; ++v) text += fmt::format(fmt::runtime(row), v, v + 1);
    return text.append(last);
  };
  EXPECT_EQ(read_text(table("{} {} a\n", "10 11 d\n")).deletes, 1);
  EXPECT_EQ(read_text(table("+ {} {}\n", "- 10 11\n")).deletes, 1);
  EXPECT_THAT(outcome(table("{} {} 1\n", "10 11 0\n")), HasSubstr("--columns u,v,op"));
  EXPECT_THAT(outcome(table("{} {} add\n", "10 11 modify\n10 11 remove\n")), StartsWith("in:1991: 'modify'"));
}

TEST(Operations, LabelsThatLookLikeThemDeleteNothing) {
  EXPECT_EQ(outcome("1 2 +\n2 3 -\n"), "3: +1,2 +2,3");
  EXPECT_EQ(outcome("u,v,grade\n1,2,A\n2,3,D\n"), "3: +1,2 +2,3");
  EXPECT_EQ(outcome("u,v,action\n1,2,1\n2,3,0\n"), "3: +1,2 +2,3");
  EXPECT_EQ(outcome("u,v,flag\n1,2,\n2,3,deleted\n"), "3: +1,2 +2,3");
  EXPECT_EQ(outcome("a foo 3\nd bar 4\n"), "4: +a,foo +d,bar");
  EXPECT_EQ(outcome("b x b\nb y a\nb z d\n"), "4: +b,x +b,y +b,z");
  EXPECT_EQ(outcome("a b 3\na c 4\nd c 1\n"), "4: +a,b +a,c +d,c");
  EXPECT_EQ(outcome("u,v,word\n1,2,remove\n2,3,table\n"), "3: +1,2 +2,3");
  for (const char* text : {"u,v,action\n1,2,click\n2,3,buy\n", "u,v,action\n1,2,0\n2,3,2\n"}) {
    EXPECT_EQ(outcome(text), "3: +1,2 +2,3") << text;
    EXPECT_EQ(read_text(text).columns[2].role, "skip") << text;
  }
}

TEST(Operations, AnUnknownOneBesideDeletionsIsAnError) {
  EXPECT_THAT(outcome("op,u,v\nadd,1,2\nmove,1,2\nremove,1,2\n"),
              StartsWith("in:3: 'move' in 'op' is no operation"));
  EXPECT_THAT(outcome("op,u,v\n1,1,2\n,2,3\n0,1,2\n"), EndsWith("--columns skip,u,v to ignore that column"));
  EXPECT_THAT(outcome("1 2 x\n", {.columns = "u,v,op"}), StartsWith("in:1: 'x'"));
}

TEST(Operations, TheSignsOptionStillDecides) {
  const std::string text = "u,v,op,time\n" + three_updates("{1},{2},{0},{3}", "1", "-1");
  EXPECT_EQ(outcome(text, {.signs = "weights"}), "3: +7,9 +9,4");
  EXPECT_EQ(outcome(text, {.signs = "deletions"}), kOneDeleted);
  EXPECT_EQ(outcome("7 9 2.5\n9 4 3\n7 9 -2.5\n", {.columns = "u,v,op", .signs = "deletions"}), kOneDeleted);
}

TEST(Spells, AreAnInsertionAndADeletion) {
  for (const char* names :
       {"start,end", "onset,terminus", "start_time,end_time", "first_seen,last_seen", "valid_from,valid_to",
        "created_at,deleted_at", "time,end", "added,removed", "creationDate,deletionDate"}) {
    EXPECT_EQ(outcome(fmt::format("source,target,{}\n9,4,2,8\n7,9,1,4\n", names)), "3: +7,9 +9,4 -7,9 -9,4")
        << names;
    EXPECT_EQ(outcome(fmt::format("{},i,j\n2,8,9,4\n1,4,7,9\n", names)), "3: +7,9 +9,4 -7,9 -9,4") << names;
  }
  EXPECT_EQ(outcome("who,whom,start,end\n7,9,1,4\n"), "2: +7,9 -7,9");
  EXPECT_EQ(outcome("7 9 2024-01-01 2024-02-01\n"), "2: +7,9 -7,9");
  EXPECT_EQ(outcome("u,v,from,to\n7,9,1,4\n"), "2: +7,9 -7,9");
  EXPECT_EQ(outcome("person,partner,from,to\n7,9,2024-01-01,2024-02-01\n"), "2: +7,9 -7,9");
  EXPECT_EQ(outcome("u,v,start,end\n7,9,2024-01-01,9999-12-31\n"), "2: +7,9");
  EXPECT_EQ(outcome("start,end,length\n7,9,4\n"), "2: +7,9");
}

TEST(Spells, MayBeOpenEmptyAdjacentOrOverlapping) {
  const std::string header = "u,v,start,end\n";
  EXPECT_EQ(outcome(header + "1,2,0,\n2,3,1,Inf\n3,4,2,NA\n4,5,3,9\n"), "5: +1,2 +2,3 +3,4 +4,5 -4,5");
  EXPECT_EQ(outcome(header + "1,2,5,5\n2,3,5,5\n"), "3: +1,2 +2,3 -1,2 -2,3");
  EXPECT_EQ(outcome(header + "2,3,4,8\n1,2,1,4\n"), "3: +1,2 -1,2 +2,3 -2,3");
  EXPECT_EQ(outcome(header + "1,2,1,5\n2,1,3,9\n3,4,6,7\n"), "4: +1,2 +3,4 -3,4 -2,1");
  EXPECT_THAT(outcome(header + "1,2,1,5\n2,3,6,4\n"), StartsWith("in: edge 2 ends before it starts"));
}

TEST(Spells, MayHaveNoBeginningOrAMarkForNoEnd) {
  EXPECT_EQ(outcome("onset,terminus,tail,head\n-5,2,1,2\n-Inf,1,2,3\n-Inf,Inf,3,4\n"),
            "4: +2,3 +3,4 +1,2 -2,3 -1,2");
  const std::string marked = "u,v,start,end\n1,2,5,0\n2,3,6,-1\n3,4,7,8\n4,5,0,0\n";
  EXPECT_EQ(outcome(marked), "5: +4,5 -4,5 +1,2 +2,3 +3,4 -3,4");
}

TEST(Spells, AnEndThatCannotBeReadIsAnError) {
  EXPECT_THAT(outcome("u,v,start,end\n1,2,5,9\n2,3,6,soon\n"), StartsWith("in:3: the time 'soon'"));
}

TEST(Spells, AFlagIsNoEnd) {
  EXPECT_EQ(outcome("u,v,time,stop\n1,2,5,1\n2,3,6,0\n3,4,7,0\n"), "4: +1,2 +2,3 +3,4");
}

TEST(Spells, UnderOtherNamesOrNoneAreRefused) {
  for (const char* text :
       {"u,v,followed_at,unfollowed_at\n1,2,2015-01-01,2015-01-05\n2,3,2015-01-02,NULL\n",
        "u,v,created,expires\n1,2,1420000060,\n2,3,1420000000,1420000900\n",
        "u,v,in,out\n1,2,1/31/2024,2/13/2024\n", "u,v,on,off,upload_time\n1,2,10,14,99\n2,3,12,13,98\n",
        "u,v,b,e\n1,2,10,14\n2,3,12,13\n",
        "1 2 50 61\n2 3 9 12\n3 4 70 75\n4 5 31 31\n5 6 20 44\n6 7 88 90\n"}) {
    EXPECT_THAT(outcome(text), HasSubstr("use --columns u,v,start,end ")) << text;
  }
  for (const char* text :
       {"u,v,time,amount\n1,2,1,5000\n2,3,2,7000\n", "u,v,time,other\n1,2,5,9\n2,3,6,4\n",
        "u,v,time,same\n1,2,5,5\n2,3,6,6\n", "u,v,date,amount\n1,2,2015-01-01,9000000000\n"}) {
    EXPECT_EQ(read_text(text).deletes, 0) << text;
  }
}

TEST(Spells, AnEdgeExistsWhileAnyOfItsRowsSaysSo) {
  Random random(5);
  std::string text = "u,v,start,end\n";
  std::array<std::array<bool, 400>, 8> covered{};
  for (int row = 0; row < 200; ++row) {
    // Starts are even and ends are odd, so that no two spells touch.
    const auto v = 1 + random.next() % 7;
    const auto start = 2 * (random.next() % 190);
    const auto end = start + 1 + 2 * (random.next() % 6);
    text += fmt::format("0,{},{},{}\n", v, start, end);
    for (auto time = start; time < end; ++time) covered[v][time] = true;
  }
  std::uint64_t stretches = 0;
  std::size_t peak = 0;
  for (std::size_t time = 0; time < 400; ++time) {
    for (const auto& edge : covered) stretches += edge[time] && (time == 0 || !edge[time - 1]) ? 1 : 0;
    peak = std::max<std::size_t>(
        peak, std::count_if(covered.begin(), covered.end(), [&](auto& edge) { return edge[time]; }));
  }
  const Sequence sequence = read_text(text);
  EXPECT_EQ(sequence.inserts, stretches);
  EXPECT_EQ(sequence.deletes, stretches);
  EXPECT_EQ(sequence.peak_edges, peak);
}

TEST(Spells, GiveWayToExpire) {
  const std::string text = "u,v,start_time,end_time\n1,2,0,1\n2,3,5,6\n3,4,10,11\n";
  EXPECT_EQ(outcome(text, {.expire = 10}), "4: +1,2 +2,3 -1,2 +3,4");
  EXPECT_THAT(read_text(text, {.expire = 10}), has_note("ignored: 'end_time'"));
  EXPECT_THAT(outcome(text, {.columns = "u,v,start,end", .expire = 10}), HasSubstr("give one of them"));
}

}  // namespace
}  // namespace dynlab::detail

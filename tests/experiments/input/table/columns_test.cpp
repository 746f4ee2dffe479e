// Which column is what: by the names in a header, by `--columns`, and with neither.
#include <fmt/format.h>

#include "tests/experiments/input/reading.hpp"

namespace dynlab::detail {
namespace {

TEST(Header, FindsTheEndsUnderTheirUsualNames) {
  for (const char* names : {
           "source,target",
           "tail,head",
           "user_a,user_b",
           "protein1,protein2",
           "FromNodeId,ToNodeId",
           "from_address,to_address",
           "SOURCE_SUBREDDIT,TARGET_SUBREDDIT",
           "src_ip,dst_ip",
           "i,j",
           "V1,V2",
           "subject,object",
           "start_station_id,end_station_id",
           "origin,destination",
       }) {
    EXPECT_EQ(outcome(fmt::format("block,{},time\n70,2,3,9\n50,1,2,8\n", names)), "3: +1,2 +2,3") << names;
    EXPECT_EQ(outcome(fmt::format("# timestamp,{},rssi\n9,2,3,-80\n8,1,2,-91\n", names)), "3: +1,2 +2,3")
        << names;
  }
  EXPECT_EQ(outcome("head\trelation\ttail\nann\tknows\tbob\n"), "2: +ann,bob");
  EXPECT_EQ(outcome("destination,origin\n2,1\n"), "2: +1,2");
}

TEST(Header, FindsTheTimesUnderTheirUsualNames) {
  for (const char* name : {"time", "Timestamp", "t", "date", "created_utc", "block_timestamp", "pub_date",
                           "sent_at", "Time (s)", "year", "onset"}) {
    EXPECT_EQ(outcome(fmt::format("{},who,whom\n9,2,3\n8,1,2\n", name)), "3: +1,2 +2,3") << name;
  }
  EXPECT_EQ(outcome("u,v,timezone\n2,3,9\n1,2,8\n"), "3: +2,3 +1,2");
  EXPECT_EQ(outcome("u,v,candidate\n2,3,9\n1,2,8\n"), "3: +2,3 +1,2");
  EXPECT_EQ(outcome("u,v,validated\n2,3,9\n1,2,8\n"), "3: +2,3 +1,2");
}

TEST(Header, TheEndsComeBeforeOtherPairsAndTheTimestampBeforeOtherTimes) {
  for (const char* names :
       {"source,target,user_a,user_b", "user_a,user_b,size1,size2", "who,whom,size,price"})
    EXPECT_EQ(outcome(fmt::format("{}\n5,6,40,30\n6,7,60,50\n", names)), "3: +5,6 +6,7") << names;
  EXPECT_EQ(outcome("drug,protein,source\nD1,P1,pubmed\n"), "2: +D1,P1");
  EXPECT_EQ(outcome("# year two results\n1 2 9\n"), "2: +1,2");
  EXPECT_EQ(outcome("s,t,w\n1,2,5\n"), "2: +1,2");
  EXPECT_EQ(outcome("u,v,response_time,timestamp\n2,3,1,9\n1,2,2,8\n"), "3: +1,2 +2,3");
}

TEST(Header, OtherTimesOrderTheRowsOnlyIfSomethingDependsOnThem) {
  for (const char* text : {"u,v,year\n2,3,1999\n1,2,1998\n", "u;v;Datum\n2;3;01.02.2024\n1;2;31.01.2024\n",
                           "2 3 1420000060\n1 2 1420000000\n"}) {
    EXPECT_EQ(outcome(text), "3: +2,3 +1,2") << text;
    EXPECT_THAT(read_text(text), has_note("the rows keep their order")) << text;
    EXPECT_EQ(outcome(text, {.expire = 1}), "3: +1,2 -1,2 +2,3") << text;
  }
}

TEST(Header, MayBeInAnyOfTheLastComments) {
  for (const char* comments :
       {"# t i j\n", "#t i j\n# -----\n", "% Columns: time, user_a, user_b\n# License: none\n",
        "## time\tsrc\tdst\n", "// time src dst\n"}) {
    EXPECT_EQ(outcome(std::string(comments) + "9 2 3\n8 1 2\n"), "3: +1,2 +2,3") << comments;
  }
  EXPECT_EQ(outcome("# time,who,whom\n9,2,3\n8,1,2\n"), "3: +1,2 +2,3");
  EXPECT_EQ(outcome("# links from to\n# and so on here\n1 2 9\n"), "2: +1,2");
}

TEST(Header, OverNamesIsToldFromAnEdge) {
  EXPECT_EQ(outcome("user_a,user_b\nann,bob\n"), "2: +ann,bob");
  EXPECT_EQ(outcome("user,item\nuser_1,item_7\n"), "2: +user_1,item_7");
  EXPECT_EQ(outcome("op,who,whom\nadd,ann,bob\n"), "2: +ann,bob");
  EXPECT_THAT(outcome("user_id,item_id,timestamp\n"), HasSubstr("no edges"));
  EXPECT_EQ(outcome("\"\",\"V1\",\"V2\"\n\"1\",\"ann\",\"bob\"\n"), "2: +ann,bob");
  EXPECT_THAT(outcome("to,op,date\nbob,add,2024-01-31\n"), HasSubstr("names no two columns of vertices"));
  EXPECT_EQ(outcome("a b\nc d\n"), "4: +a,b +c,d");
  EXPECT_EQ(outcome("gene1 gene2\ngene3 gene4\n"), "4: +gene1,gene2 +gene3,gene4");
  EXPECT_EQ(outcome("head tail\ntail leg\n"), "3: +head,tail +tail,leg");
}

TEST(Header, IndexColumnsOfPandasAndRAreNoVertices) {
  for (const char* text :
       {",who,whom\n4,7,9\n2,9,4\n", "Unnamed: 0,who,whom\n4,7,9\n2,9,4\n",
        ",Unnamed: 0,0,1\n0,0,7,9\n1,1,9,4\n", ",0,1\n0,7,9\n1,9,4\n", "\t0\t1\n0\t7\t9\n1\t9\t4\n",
        "Unnamed: 0,0,1\n0,7,9\n1,9,4\n", "...1,who,whom\n1,7,9\n2,9,4\n", "X,V1,V2\n1,7,9\n2,9,4\n",
        "\"\",\"V1\",\"V2\"\n\"1\",7,9\n\"2\",9,4\n", "\"from\" \"to\"\n\"1\" 7 9\n\"2\" 9 4\n",
        "\"V1\" \"V2\"\n\"1\" 7 9\n\"2\" 9 4\n", "\"who\"\t\"whom\"\n\"3\"\t7\t9\n\"8\"\t9\t4\n"}) {
    EXPECT_EQ(outcome(text), "3: +7,9 +9,4") << text;
  }
}

TEST(Header, TheRolesAreKeptWithTheNames) {
  std::string shown;
  for (const auto& [name, role] : read_text(",onset,terminus,tail,head,w\n0,1,2,7,9,3\n").columns)
    shown += fmt::format(" {}={}", name, role);
  EXPECT_EQ(shown, " =skip onset=start terminus=end tail=u head=v w=weight");
}

TEST(NoHeader, DatesAreNoVertices) {
  for (const char* text :
       {"2024-02-01,2,3\n2024-01-31,1,2\n", "2024-01-31 10:01 2 3\n2024-01-31 10:00 1 2\n",
        "2,3,x,1 Feb 2024\n1,2,y,31 Jan 2024\n", "2 3 31.01.2024 9:06\n1 2 31.01.2024 9:05\n",
        "2,2024-01-31T10:01Z,3,b\n1,2024-01-31T10:00Z,2,a\n", "2,3,2024-02-01,7\n1,2,2024-01-31,9\n"}) {
    EXPECT_EQ(outcome(text), "3: +1,2 +2,3") << text;
  }
  EXPECT_EQ(outcome("1.1.10 2.3.11 5\n"), "2: +1.1.10,2.3.11");
}

TEST(ColumnsOption, NamesEveryRole) {
  EXPECT_EQ(outcome("1 7 9\n0 7 9\n", {.columns = "op,u,v"}), "2: +7,9 -7,9");
  EXPECT_EQ(outcome("4 1 7 9\n", {.columns = "end,start,u,v"}), "2: +7,9 -7,9");
  EXPECT_EQ(outcome("7 9 1 4\n", {.columns = "source,target,onset,terminus"}), "2: +7,9 -7,9");
  EXPECT_EQ(outcome("1,2,2024-01-31,9:00,2024-01-31,9:30\n2,3,2024-01-31,9:10,,\n",
                    {.columns = "u,v,start,clock,end,clock"}),
            "3: +1,2 +2,3 -1,2");
  EXPECT_THAT(outcome("", {.columns = "u,v,end"}), HasSubstr("an end but no start"));
  EXPECT_THAT(outcome("", {.columns = "u,v,clock"}), HasSubstr("no time"));
  EXPECT_THAT(outcome("", {.columns = "op,u,v,start,end"}), HasSubstr("both op and end"));
}

TEST(Bipartite, TheOptionKeepsTheColumnsApart) {
  const std::string text = "user_id,item_id\n0,0\n1,0\n";
  EXPECT_EQ(outcome(text, {.bipartite = true}), "3: +left:0,right:0 +left:1,right:0");
  EXPECT_THAT(read_text(text, {.bipartite = true}).notes, IsEmpty());
  EXPECT_THAT(outcome("# 2 1\n1 0 1\n", {.bipartite = true}),
              HasSubstr("--bipartite applies to edge tables"));
}

}  // namespace
}  // namespace dynlab::detail

// Which column is what: by the names in a header, by `--columns`, and with neither.
#include <fmt/format.h>

#include "tests/experiments/input/reading.hpp"

namespace dynlab::detail {
namespace {

TEST(Header, FindsTheEndsUnderTheirUsualNames) {
  for (const char* names :
       {"source,target", "tail,head", "user_a,user_b", "protein1,protein2", "FromNodeId,ToNodeId",
        "from_address,to_address", "SOURCE_SUBREDDIT,TARGET_SUBREDDIT", "src_ip,dst_ip", "i,j", "V1,V2",
        "subject,object", "start_station_id,end_station_id", "origin,destination", "userId,movieId",
        "PULocationID,DOLocationID"}) {
    EXPECT_EQ(outcome(fmt::format("block,{},time\n70,2,3,9\n50,1,2,8\n", names)), "3: +1,2 +2,3") << names;
    EXPECT_EQ(outcome(fmt::format("# timestamp,{},rssi\n9,2,3,-80\n8,1,2,-91\n", names)), "3: +1,2 +2,3")
        << names;
  }
  EXPECT_EQ(outcome("head\trelation\ttail\nann\tknows\tbob\n"), "2: +ann,bob");
  EXPECT_EQ(outcome("destination,origin\n2,1\n"), "2: +1,2");
}

TEST(Header, PairsOfFeaturesAreNotTheEnds) {
  for (const char* names : {"who,whom,size1,size2", "start,end,lat1,lat2", "start,end,x,y", "user,item,f1,f2",
                            "user,friend,item,shop", "user_id,item_id,seller_user_id,price",
                            "index,neighbor,d1,d2", "source,target,user_a,user_b"}) {
    EXPECT_EQ(outcome(fmt::format("{}\n5,6,30,40\n6,7,50,60\n", names)), "3: +5,6 +6,7") << names;
  }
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

TEST(Header, TheEdgesOwnIdAndItsYearAreNoEnds) {
  for (const char* names :
       {"tweet_id,user_id,retweeted_user_id", "friendship_id,user_id,friend_id", "txn,payer,payee",
        "year,nation,trading nation", "review_id,user_id,business_id"}) {
    EXPECT_EQ(outcome(fmt::format("{},created_at\n901,1,2,2024-01-01\n902,2,3,2024-01-02\n", names)),
              "3: +1,2 +2,3")
        << names;
  }
  EXPECT_EQ(outcome("src_port,dst_port,src_ip,dst_ip\n80,443,a,b\n"), "2: +a,b");
  EXPECT_EQ(outcome("drug,protein,source\nD1,P1,pubmed\n"), "2: +D1,P1");
  EXPECT_EQ(outcome("ACTIONID,USERID,TARGETID\n0,7,9\n1,7,4\n"), "3: +7,9 +7,4");
  EXPECT_EQ(outcome("pupil_id,school_id,grade\n0,7,9\n1,7,4\n"), "3: +0,7 +1,7");
  EXPECT_EQ(outcome("user_id,event,group_id\n1,e17,7\n2,e17,8\n"), "3: +1,e17 +2,e17");
  EXPECT_EQ(outcome("follower_id,user_id,group_id\n1,2,7\n1,3,7\n"), "3: +1,2 +1,3");
  EXPECT_EQ(outcome("guest,hotel,pickup,dropoff\n1,2,1420000000,1420001000\n"), "2: +1,2");
  EXPECT_EQ(outcome("visitorid,event,itemid\n7,view,9\n"), "2: +7,9");
  EXPECT_EQ(outcome("person,event,venue\nann,ball,hall\nbob,ball,hall\n"), "3: +ann,ball +bob,ball");
  EXPECT_EQ(outcome("s,t,w\n1,2,5\n"), "2: +1,2");
}

TEST(Header, WhatItLeavesOpenGetsANote) {
  for (const auto& [text, note] : {
           std::pair{"a1,b7,c3,time\n1,2,3,4\n", "edges join 'a1' and 'b7'; ignored: 'c3'"},
           {"h,r,t\n1,7,2\n", "edges join 'h' and 'r'"},
           {"X1,X2,X3\n1704769500,3,2\n", "--columns time,u,v"},
           {"Zeit;Quelle;Ziel\n1704769500;3;2\n", "--columns time,u,v"},
           {"u,v,Datum\n1,2,31.01.2024\n", "to sort them by 'Datum', use --columns u,v,time"},
           {"u,v,travel_time\n1,2,9\n", "sorted by 'travel_time'"},
           {"fl_date,origin,dest,dep_time\n2024-01-31,JFK,LAX,1800\n",
            "by 'fl_date', use --columns time,u,v"},
           {"u;v;Datum;Uhrzeit\n1;2;31.01.2024;9:05\n", "--columns u,v,time,clock"},
           {"u;v;date\n1;2;12.2024\n", "'12.2024' in 'date' is read as a decimal number"},
           {"u;v;time\n1;2;610\n2;3;1.630\n", "if they mark thousands"},
           {"u;v;Beginn;Ende\n1;2;2024-01-11;2024-01-16\n", "--columns u,v,start,end"},
           {"0,1\n5,6\n", "if it is a header"},
           {"u,v\nann,NULL\n", "'NULL' is read as a vertex"},
       }) {
    EXPECT_THAT(read_text(text), has_note(note)) << text;
  }
  EXPECT_EQ(outcome("u,v,response_time,timestamp\n2,3,1,9\n1,2,2,8\n"), "3: +1,2 +2,3");
}

TEST(Header, MayBeInAnyOfTheLastComments) {
  for (const char* comments :
       {"# t i j\n", "#t i j\n# -----\n", "% Columns: time, user_a, user_b\n# License: none\n",
        "## time\tsrc\tdst\n", "// time src dst\n"}) {
    EXPECT_EQ(outcome(std::string(comments) + "9 2 3\n8 1 2\n"), "3: +1,2 +2,3") << comments;
  }
  EXPECT_EQ(outcome("# time,who,whom\n9,2,3\n8,1,2\n"), "3: +1,2 +2,3");
  EXPECT_THAT(read_text("# time who whom\n9 2 3\n8 1 2\n"), has_note("--columns time,u,v"));
  EXPECT_EQ(outcome("# links from to\n# and so on here\n1 2 9\n"), "2: +1,2");
  EXPECT_EQ(outcome("# user item rating day\n2 3 5 9\n1 2 4 8\n"), "3: +1,2 +2,3");
}

TEST(Header, OverNamesIsToldFromAnEdge) {
  EXPECT_EQ(outcome("user_a,user_b\nann,bob\n"), "2: +ann,bob");
  EXPECT_EQ(outcome("user,item\nuser_1,item_7\n"), "2: +user_1,item_7");
  EXPECT_EQ(outcome("op,who,whom\nadd,ann,bob\n"), "2: +ann,bob");
  EXPECT_THAT(outcome("user_id,item_id,timestamp\n"), HasSubstr("a header row but no edges"));
  EXPECT_EQ(outcome("a b\nc d\n"), "4: +a,b +c,d");
  EXPECT_EQ(outcome("gene1 gene2\ngene3 gene4\n"), "4: +gene1,gene2 +gene3,gene4");
  EXPECT_THAT(read_text("head tail\ntail leg\n"), has_note("in:1: 'head tail' is read as an edge"));
}

TEST(Header, IndexColumnsOfPandasAndRAreNoVertices) {
  for (const char* text :
       {",who,whom\n4,7,9\n2,9,4\n", "Unnamed: 0,who,whom\n4,7,9\n2,9,4\n",
        ",Unnamed: 0,0,1\n0,0,7,9\n1,1,9,4\n", ",0,1\n0,7,9\n1,9,4\n", "\t0\t1\n0\t7\t9\n1\t9\t4\n",
        "Unnamed: 0,0,1\n0,7,9\n1,9,4\n", "index,who,whom\n0,7,9\n1,9,4\n", "...1,who,whom\n1,7,9\n2,9,4\n",
        "X,V1,V2\n1,7,9\n2,9,4\n", "\"\",\"V1\",\"V2\"\n\"1\",7,9\n\"2\",9,4\n",
        "\"from\" \"to\"\n\"1\" 7 9\n\"2\" 9 4\n", "\"V1\" \"V2\"\n\"1\" 7 9\n\"2\" 9 4\n",
        "\"who\"\t\"whom\"\n\"3\"\t7\t9\n\"8\"\t9\t4\n"}) {
    EXPECT_EQ(outcome(text), "3: +7,9 +9,4") << text;
  }
  EXPECT_THAT(outcome("from to\n1 7 9\n2 9 4\n"), HasSubstr("--columns skip,u,v"));
  EXPECT_THAT(read_text("id,who,whom\n1,7,9\n2,9,4\n3,4,5\n"), has_note("--columns skip,u,v"));
  EXPECT_THAT(read_text("0,7,9\n1,9,4\n2,4,5\n"), has_note("--columns skip,u,v"));
}

TEST(Header, TheRolesAreKeptWithTheNames) {
  std::string shown;
  for (const auto& [name, role] : read_text(",onset,terminus,tail,head,w\n0,1,2,7,9,3\n").columns)
    shown += fmt::format(" {}={}", name, role);
  EXPECT_EQ(shown, " =skip onset=start terminus=end tail=u head=v w=weight");
}

TEST(NoHeader, AFirstColumnOfTimesGetsTheRightAdvice) {
  for (const char* text :
       {"20 7 9\n20 9 4\n40 4 5\n60 7 9\n", "1420000060 7 9\n1420000000 3 4\n", "0.5 7 9\n0.25 3 4\n",
        "5 ann bob\n6 bob cy\n", "9000 1 2\n9020 3 4\n9040 5 6\n", "20 7 9 3\n20 9 4 2\n40 4 7 8\n"}) {
    EXPECT_THAT(read_text(text), has_note("--columns time,u,v")) << text;
    EXPECT_THAT(read_text(text), Not(has_note("u,v,time"))) << text;
  }
  EXPECT_THAT(outcome("20 7 9\n20 9 4\n40 4 5\n", {.expire = 5}), EndsWith("--columns time,u,v"));
  EXPECT_THAT(outcome("20 7 9 3B 3B\n20 9 4 3B 2A\n40 4 7 2A 3B\n"), HasSubstr("--columns time,u,v"));
  EXPECT_THAT(outcome("20 7 9 1 1\n20 9 4 1 2\n40 4 7 2 1\n"), HasSubstr("--columns time,u,v"));
  EXPECT_THAT(read_text("1 2 1420000000\n1 3 1420000060\n2 3 1420000090\n"), Not(has_note("time,u,v")));
}

TEST(NoHeader, SoDoesOneThatIsOutOfOrder) {
  std::string text;
  for (int row = 1; row < 60; ++row)
    text += fmt::format("{} {} {}\n", row * 617 % 1999, row % 13, row * 5 % 17);
  EXPECT_THAT(read_text(text), AllOf(has_note("--columns time,u,v"), Not(has_note("u,v,time"))));
}

TEST(NoHeader, TheAdviceCoversTheOtherColumnsToo) {
  for (const auto& [text, advice] : {
           std::pair{"0,1,9,1705642500\n1,7,3,1705836500\n2,8,6,1705060500\n", "--columns skip,u,v,time"},
           {"1704769700 1704770200 3 2\n1704769900 1704772800 5 2\n", "--columns start,end,u,v"},
           {"1704769500 1 3 2\n1704769620 0 3 2\n", "--columns time,op,u,v"},
           {"x 3 2\nx 5 2\ny 3 2\n", "--columns skip,u,v"},
           {"+ 20 5 7\n+ 30 7 9\n- 45 5 7\n", "--columns op,time,u,v"},
           {"7 2024-01-31 9\n", "--columns u,time,v"},
           {"a pp b\nb pp c\nc pd a\n", "--columns u,skip,v"},
           {"3 1704769500 2\n2 1704866500 5\n", "--columns u,time,v"},
           {"20240119 1 9\n20240112 8 7\n", "--columns time,u,v"},
       }) {
    EXPECT_THAT(read_text(text).notes, Contains(EndsWith(advice))) << text;
  }
  EXPECT_THAT(outcome("1704769500 3 2 add\n1704769620 3 2 remove\n"), HasSubstr("--columns time,u,v,op,"));
  EXPECT_THAT(outcome("0.0 CONN 3 2 up\n1.5 CONN 3 2 down\n"), HasSubstr("--columns time,skip,u,v,op,"));
  EXPECT_THAT(outcome("0.5 CONN p1 p2 up\n1.5 CONN p2 p3 up\n2 CONN p3 p1 up\n2.5 CONN p1 p2 down\n"),
              HasSubstr("--columns time,skip,u,v,op,"));
  EXPECT_THAT(outcome("6 17 ann bob\n12 27 bob cy\n14 15 cy ann\n"), HasSubstr("--columns start,end,u,v,"));
  EXPECT_THAT(outcome("3 3\n+ 1 2\n+ 2 3\n"), HasSubstr("put '%' before it"));
}

TEST(NoHeader, NumberedRelationsBetweenTheEndsGetAdvice) {
  std::string facts;
  std::string ratings;
  for (int row = 0; row < 60; ++row) {
    facts += fmt::format("{} {} {} {}\n", 100 + row * 7 % 30, row % 4, 100 + row * 11 % 29, row / 40 * 24);
    ratings += fmt::format("{} {} {} {}\n", row / 12, 100 + row * 11 % 29, row % 5, 1420000000 + row);
  }
  EXPECT_THAT(read_text(facts).notes, Contains(EndsWith("--columns u,skip,v,time")));
  EXPECT_THAT(read_text(ratings).notes, IsEmpty());
}

TEST(NoHeader, NumbersAloneChangeNothingButTheAdvice) {
  for (const auto& [text, advice] :
       {std::pair{"7 9 1420000000 1\n9 4 1420000060 1\n", "--columns u,v,time,op"},
        {"7 9 1420000000 2.5\n9 4 1420000060 3\n", "--columns u,v,time,weight"},
        {"7 9 10 7\n9 4 32 7\n9 7 38 7\n", "--columns u,v,time,weight"},
        {"7 9 3 5\n9 4 2 5\n", "read as with --columns u,v,weight,time"},
        {"7 9 1420000000 1420000100\n9 4 1420000060 1420000200\n", "--columns u,v,start,end"}}) {
    EXPECT_EQ(outcome(text), "3: +7,9 +9,4") << text;
    EXPECT_THAT(read_text(text), has_note(advice)) << text;
  }
  EXPECT_THAT(read_text("7 9 1 1420000000\n9 4 1 1420000060\n").notes, IsEmpty());
}

TEST(NoHeader, DatesAreNoVertices) {
  for (const char* text :
       {"2024-02-01,2,3\n2024-01-31,1,2\n", "2024-01-31 10:01 2 3\n2024-01-31 10:00 1 2\n",
        "2,3,x,1 Feb 2024\n1,2,y,31 Jan 2024\n", "2 3 31.01.2024 9:06\n1 2 31.01.2024 9:05\n",
        "2,2024-01-31T10:01Z,3,b\n1,2024-01-31T10:00Z,2,a\n", "2,3,2024-02-01,7\n1,2,2024-01-31,9\n"}) {
    EXPECT_EQ(outcome(text), "3: +1,2 +2,3") << text;
    EXPECT_THAT(read_text(text), has_note("no header names the columns")) << text;
  }
  EXPECT_EQ(outcome("1.1.10 2.3.11 5\n"), "2: +1.1.10,2.3.11");
}

TEST(ColumnsOption, NamesEveryRole) {
  EXPECT_EQ(outcome("1 7 9\n0 7 9\n", {.columns = "op,u,v"}), "2: +7,9 -7,9");
  EXPECT_EQ(outcome("4 1 7 9\n", {.columns = "end,start,u,v"}), "2: +7,9 -7,9");
  EXPECT_EQ(outcome("7 9 1 4\n", {.columns = "source,target,onset,terminus"}), "2: +7,9 -7,9");
  EXPECT_EQ(outcome("7 9 1 4\n", {.columns = "start,end,skip,end_time"}), "2: +7,9");
  EXPECT_EQ(outcome("1,2,2024-01-31,9:00,2024-01-31,9:30\n2,3,2024-01-31,9:10,,\n",
                    {.columns = "u,v,start,clock,end,clock"}),
            "3: +1,2 +2,3 -1,2");
  EXPECT_THAT(outcome("", {.columns = "u,v,end"}), HasSubstr("an end but no start"));
  EXPECT_THAT(outcome("", {.columns = "u,v,clock"}), HasSubstr("no time"));
  EXPECT_THAT(outcome("", {.columns = "op,u,v,start,end"}), HasSubstr("both op and end"));
}

TEST(ColumnsOption, TheAdviceFitsTheTable) {
  EXPECT_THAT(outcome("year,source,target\n1998,1,2\n", {.expire = 2}), EndsWith("--columns time,u,v"));
  EXPECT_THAT(outcome("u;v;Datum;Uhrzeit\n1;2;31.01.2024;9:05\n", {.expire = 2}),
              EndsWith("--columns u,v,time,clock"));
  EXPECT_THAT(outcome(",source,target,day\n0,1,2,17\n", {.expire = 2}), EndsWith("--columns skip,u,v,time"));
}

TEST(Bipartite, TheOptionKeepsTheColumnsApart) {
  const std::string text = "user_id,item_id\n0,0\n1,0\n";
  EXPECT_EQ(outcome(text, {.bipartite = true}), "3: +left:0,right:0 +left:1,right:0");
  EXPECT_THAT(read_text(text, {.bipartite = true}).notes, IsEmpty());
  EXPECT_THAT(outcome("# 2 1\n1 0 1\n", {.bipartite = true}), HasSubstr("--bipartite applies to edge lists"));
}

TEST(Bipartite, TwoKindsOfIdsThatOverlapGetANote) {
  for (const char* top : {"user_id,item_id\n", "userId,movieId\n", "# author,paper\n", "pupil_id,school_id\n",
                          "user_id:token,item_id:token\n", "# A bipartite graph\n"}) {
    EXPECT_THAT(read_text(std::string(top) + "1,2\n2,3\n"), has_note("--bipartite")) << top;
    EXPECT_THAT(read_text(std::string(top) + "1,8\n2,9\n"), Not(has_note("--bipartite"))) << top;
  }
  for (const char* top :
       {"source_id,target_id\n", "user_id,friend_id\n", "paper_id,cited_paper_id\n", "item1,item2\n"}) {
    EXPECT_THAT(read_text(std::string(top) + "1,2\n2,3\n"), Not(has_note("--bipartite"))) << top;
  }
}

}  // namespace
}  // namespace dynlab::detail

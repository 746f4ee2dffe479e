// Separators, and what the cells may hold.
#include <fmt/format.h>

#include "tests/experiments/input/reading.hpp"

namespace dynlab::detail {
namespace {

TEST(Cells, TuplesAreIdsAndDictionariesAreIgnored) {
  for (const char* text :
       {"(0, 0) (0, 1)\n", "(0, 0) (0, 1) 1.5\n", "(0, 0) (0, 1) {'w': 2, 'k': 'a, b'}\n",
        "(0, 0),(0, 1),{}\n", "(0, 0)\t(0, 1)\n", "source,target\n\"(0, 0)\",\"(0, 1)\"\n"}) {
    EXPECT_EQ(outcome(text), "2: +\"(0, 0)\",\"(0, 1)\"") << text;
  }
  EXPECT_EQ(outcome("ann ('a', (1, 2)) {'w': 1, 'k': 2}\n"), "2: +ann,\"('a', (1, 2))\"");
  EXPECT_EQ(outcome("ann bob {'w': 1, 'k': '#'}\nbob cy {'w': 1, 'k': \"it's\"}\n"), "3: +ann,bob +bob,cy");
}

TEST(Cells, BarsSeparateUnlessTheyAreInNames) {
  for (const char* text : {"1|2\n2|3\n", "1|2|0\n2|3|-1\n", "1 | 2\n2 | 3\n",
                           "| u | v |\n|---|---|\n| 1 | 2 |\n| 2 | 3 |\n", "u|v\n1|2\n2|3\n(2 rows)\n",
                           " src | dst\n-----+-----\n 1 | 2\n 2 | 3\n", "from|to|note\n1|2|a, b\n2|3|c, d\n",
                           "1|2|a b\n2|3|c d\n", "2024-01-31 10:01|2|3\n2024-01-31 10:00|1|2\n"}) {
    EXPECT_EQ(outcome(text), "3: +1,2 +2,3") << text;
  }
  EXPECT_EQ(outcome("ann|bob\n"), "2: +ann,bob");
  EXPECT_EQ(outcome("gi|12 gi|34\n"), "2: +gi|12,gi|34");
  EXPECT_EQ(read_text("New York|Rome\nRome|Oslo\nOslo|San Jose\n").vertices, 4);
}

TEST(Cells, MayBeEmptyWhereTheyAreNotUsed) {
  for (const char* text :
       {"1,2,\n2,3,5\n", "1,2,5\n2,3,\n", "2,3,,9\n1,2,,8\n", "2\t3\t\t9\n1\t2\t4\t8\n", "1\t2\t\n2\t3\t5\n",
        "u,v,weight\n1,2,\n2,3,\n", "u\tv\tweight\ttime\n2\t3\t\t9\n1\t2\t\t8\n", "label,u,v\n,1,2\nx,2,3\n",
        "who,whom,label\n1,2,\n2,3,\n", "u,v,time\n1,2,\n2,3,\n", "# u,v,label\n1,2,\n2,3,x\n"}) {
    EXPECT_EQ(outcome(text), "3: +1,2 +2,3") << text;
  }
  EXPECT_EQ(outcome("ann,bob,\nbob,cy,5\ncy,di,6\n"), "4: +ann,bob +bob,cy +cy,di");
  EXPECT_THAT(outcome("u,v,time\n1,2,5\n2,3,\n"), StartsWith("in:3: the time '' is"));
}

TEST(Cells, AnUnusedOneMayHoldAnyText) {
  for (const char* cell :
       {"n/a", "#DIV/0!", "\"1,250.5\"", "a; b; c", "a | b", "a\tb", "5\" nail", "\"unclosed",
        "\"quoted\" twice", "\"two\nlines\"", "\"three\n\n# lines, \"\"too\"\"\"", "(see below", "{", "#tag",
        "%20", "\xff\xfe", "remove it", "\x1b[1mbold\x1b[0m", "what a chat leaves of its \x03 colors"}) {
    for (const char* table : {"u,v,note\n1,2,{0}\n2,3,{0}\n", "u,v,weight,time\n2,3,{0},9\n1,2,{0},8\n",
                              "note,u,v\nx,1,2\n{0},2,3\n"}) {
      const std::string text = fmt::format(fmt::runtime(table), cell);
      EXPECT_EQ(outcome(text), "3: +1,2 +2,3") << text;
    }
  }
}

TEST(Cells, TextAtTheEndMayHoldSeparators) {
  for (const char* text : {"1 2 met at school\n2 3\n", "1 2 a\n2 3 b, c and d\n",
                           "u,v,text\n1,2,a\n2,3,b, c\n", "1,2,a;b\n2,3,c;d\n", "1 2 5\n2 3 not known\n",
                           "source,target,features\n1,2,0.1,0.2,0.3\n2,3,0.1,0.2,0.3\n"}) {
    EXPECT_EQ(outcome(text), "3: +1,2 +2,3") << text;
  }
  EXPECT_THAT(outcome("u,v,text\nann,bob,a\nSmith, J,bob,b\n"), StartsWith("in:3: expected 3 columns"));
}

TEST(Cells, LinesKeepTheirNumbersAfterACellOfSeveral) {
  const std::string text = "u,v,note\n1,2,\"a\n3,4,b\"\n";
  EXPECT_EQ(outcome(text), "2: +1,2");
  EXPECT_THAT(outcome(text + "5\n"), StartsWith("in:4: "));
}

TEST(Cells, StrayQuotesBetweenTabsSwallowNoRows) {
  EXPECT_EQ(outcome("u\tv\ttext\n1\t2\t\"so it begins\n2\t3\tand ends\"\n"), "3: +1,2 +2,3");
}

TEST(Names, ThatDifferOnlyInNormalizationAreOneVertex) {
  const std::string text = "Jos\u00e9 a\nJose\u0301 b\nJose\u0301 c\n";
  EXPECT_EQ(outcome(text), "4: +Jos\u00e9,a +Jos\u00e9,b +Jos\u00e9,c");
  EXPECT_EQ(read_text("\u1112\u1161\u11ab a\n\ud55c b\n").vertices, 3);
  EXPECT_EQ(read_text("Jos\u00e9 Jose\u0301\n", {.bipartite = true}).vertices, 2);
  EXPECT_EQ(read_text("K a\n\u212a b\n").vertices, 3);
  EXPECT_EQ(read_text("Jos\xe9 Jos\xe8\n").vertices, 2);
}

}  // namespace
}  // namespace dynlab::detail

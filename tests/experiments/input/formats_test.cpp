// The formats that declare their vertices, and how they are told apart.
#include <fmt/format.h>

#include <dynlab/random.hpp>

#include "experiments/core/memory.hpp"
#include "tests/experiments/input/reading.hpp"

namespace dynlab::detail {
namespace {

std::vector<Update> random_updates(Random& random, Vertex vertices, std::size_t count) {
  std::vector<Update> updates(count);
  for (Update& update : updates) {
    const Vertex u = random.below(vertices);
    const Vertex v = random.below(vertices);
    update = random.coin() ? Update::insert(u, v) : Update::erase(u, v);
  }
  return updates;
}

TEST(Seq, SkipsAndCountsWhatChangesNothing) {
  const Sequence sequence = read_text("# 2 6\n1 0 1\n1 1 0\n0 0 1\n0 1 0\n0 0 1\n1 1 1\n");
  EXPECT_EQ(spell(sequence), "2: +0,1 -0,1");
  EXPECT_EQ(sequence.format, "seq");
  EXPECT_EQ(sequence.skipped.repeats, 1);
  EXPECT_EQ(sequence.skipped.absent, 2);
  EXPECT_EQ(sequence.skipped.loops, 1);
  EXPECT_EQ(sequence.max_degree, 1);
  EXPECT_THAT(sequence.notes, IsEmpty());
}

TEST(Seq, ToleratesLooseSpelling) {
  EXPECT_EQ(outcome("% made by hand\n#3 2\n\n +1\t0  +2 \n# a remark\n0 2 0000000000"), "3: +0,2 -2,0");
}

TEST(Seq, WarnsOfAWrongCountWithoutBelievingIt) {
  EXPECT_THAT(read_text("# 2 999999999999\n1 0 1\n"), has_note("in:1: the header declares 999999999999"));
}

TEST(Seq, NamesTheBadLine) {
  for (const char* line :
       {"1 0 3", "1 0 4294967297", "1 0 -1", "2 0 1", "1 0", "1 0 1 x", "1 0 1 5 6", "1 0 1x"}) {
    EXPECT_THAT(outcome(fmt::format("# 3 2\n1 0 1\n{}\n", line)), StartsWith("in:3: ")) << line;
  }
  EXPECT_THAT(outcome("1 0 1\n", {}, "a.seq"), HasSubstr("must start with '# VERTICES UPDATES'"));
  EXPECT_THAT(outcome("# 2 1 warmup=2\n1 0 1\n"), HasSubstr("warmup=2 exceeds"));
}

TEST(Seq, ExportsMarksOnlyWhereTheyApply) {
  for (const char* text : {"# 3 2\n1 0 1\n0 1 0\n", "# 5 0\n",
                           "# 3 2 warmup=1 delta=7 target=CountCol target_seed=9\n1 0 1\n1 2 1\n"}) {
    EXPECT_EQ(seq_text(read_text(text)), text);
  }
  EXPECT_EQ(seq_text(read_text("# 2 1 delta=1\n1 0 1\n")), "# 2 1\n1 0 1\n");
}

TEST(Seq, WarmupShrinksWithTheUpdatesSkippedInIt) {
  EXPECT_EQ(read_text("# 3 4 warmup=3\n1 0 1\n1 0 1\n1 2 2\n1 1 2\n").warmup_updates, 1);
}

TEST(Seq, RandomSequencesSurviveTheRoundTrip) {
  Random random(1);
  for (int round = 0; round < 200; ++round) {
    Sequence original;
    original.vertices = 1 + random.below(round % 2 == 0 ? 12U : 100'000U);
    original.updates =
        effective_updates(random_updates(random, original.vertices, round == 1 ? 50'000 : 200));
    original.warmup_updates = random.below(original.updates.size() + 1);
    original.degree_bound = random.below(20U);
    if (random.coin()) original.target = Target{"RecurseCol", random.next()};
    summarize(original);
    const Sequence copy = read_text(seq_text(original));
    ASSERT_EQ(copy.updates, original.updates);
    ASSERT_EQ(copy.hash, original.hash);
    ASSERT_THAT(copy.notes, IsEmpty());
  }
}

TEST(Clean, AgreesWithTheDefinitionAcrossManyParts) {
  Random random(2);
  for (const Direction direction : {Direction::undirected, Direction::directed}) {
    for (const Vertex vertices : {2U, 300U, kMaxVertices}) {
      Sequence sequence;
      sequence.updates = random_updates(random, vertices, 100'000);
      const std::vector<Update> expected = effective_updates(sequence.updates, direction);
      clean(sequence, direction);
      EXPECT_TRUE(sequence.updates == expected) << vertices;
    }
  }
}

TEST(Limits, AHugeHeaderIsRefusedInEveryFormat) {
  for (const char* text : {"# 4000000000 1\n1 0 1\n", "p edge 4000000000 1\ne 1 2\n", "4000000000 1\n2\n1\n",
                           "4000000000 4000000000 1\n1 2\n"}) {
    EXPECT_THAT(outcome(text), StartsWith("in:1: the header declares 4000000000 vertices")) << text;
  }
}

TEST(Limits, ADeclaredSizeBeyondTheMemoryIsRefused) {
  if (available_memory() > std::uint64_t{32} * kMaxVertices) GTEST_SKIP() << "any vertex count fits here";
  EXPECT_THAT(outcome("# 2147483647 1\n1 0 1\n"), StartsWith("in:1: a graph of 2147483647 vertices needs"));
}

TEST(Metis, AnEmptyLineIsAVertex) {
  const Sequence sequence = read_text("3 1\n3\n\n1\n");
  EXPECT_EQ(spell(sequence), "3: +1,3");
  EXPECT_EQ(sequence.format, "metis");
  EXPECT_EQ(sequence.skipped.repeats, 0);
  EXPECT_EQ(outcome("% c\n4 1\n\n% c\n3\n2\n\n\n\n"), "4: +2,3");
}

TEST(Metis, SkipsEveryKindOfWeight) {
  for (const char* text :
       {"3 2 1\n2 9\n1 9 3 8\n2 8\n", "3 2 10\n7 2\n7 1 3\n7 2\n",
        "3 2 011 2\n7 7 2 9\n7 7 1 9 3 8\n7 7 2 8\n", "3 2 110\n5 7 2\n5 7 1 3\n5 7 2\n"}) {
    EXPECT_EQ(outcome(text), "3: +1,2 +2,3") << text;
  }
}

TEST(Metis, RefusesWhatContradictsItself) {
  EXPECT_THAT(outcome("2 1\n0\n1\n"), StartsWith("in:2: vertex 0 is outside the declared range 1..2"));
  const auto metis = [](const char* text) { return outcome(text, {}, "g.graph"); };
  EXPECT_THAT(metis("3 3\n2 3\n1 3\n"), HasSubstr("ends early, after 2 of 3"));
  EXPECT_THAT(metis("2 1\n2\n1\n1\n"), StartsWith("g.graph:4: more lines"));
  EXPECT_THAT(metis("3 1\n2\n\n1\n"), StartsWith("g.graph:3: the neighbors of vertex 2 disagree"));
  EXPECT_THAT(metis("2 1 1\n2 5\n1\n"), StartsWith("g.graph:3: a weight"));
  EXPECT_THAT(read_text("2 5\n2\n1\n", {}, "g.graph"), has_note("declares 5 edges"));
}

TEST(Metis, ALongLineAndALongFileAreRecognized) {
  constexpr int kLeaves = 30'000;
  std::string star = fmt::format("{} {}\n", kLeaves + 1, kLeaves);
  for (int leaf = 2; leaf <= kLeaves + 1; ++leaf) star += fmt::format("{} ", leaf);
  for (int leaf = 0; leaf < kLeaves; ++leaf) star += "\n1";
  EXPECT_EQ(read_text(star).max_degree, kLeaves);

  std::string cycle = "5000 5000\n";
  for (int v = 0; v < 5000; ++v) cycle += fmt::format("{} {}\n", (v + 4999) % 5000 + 1, (v + 1) % 5000 + 1);
  EXPECT_THAT(outcome(cycle), HasSubstr("use --format metis "));
}

TEST(MatrixMarket, ReadsEntriesAsEdges) {
  EXPECT_EQ(
      outcome("%%MatrixMarket matrix coordinate real general\n% c\n4 4 4\n1 2 .5\n2 1 -1\n3 3 1\n3 1 2\n"),
      "4: +1,2 +3,1");
  EXPECT_EQ(outcome("%MatrixMarket matrix coordinate pattern general\n1 2 2\n1 1\n1 2\n"),
            "3: +left:1,right:1 +left:1,right:2");
  EXPECT_EQ(outcome("5 5 2\n2 1\n3 1\n"), "5: +2,1 +3,1");
}

TEST(MatrixMarket, RefusesWhatContradictsItself) {
  const std::string banner = "%%MatrixMarket matrix coordinate pattern symmetric\n";
  EXPECT_EQ(outcome(banner + "3 3 4\n2 1\n"), "in:3: the file ends early: it declares 4 entries and holds 1");
  EXPECT_THAT(outcome(banner + "3 3 1\n2 1\n3 1\n"), StartsWith("in:4: more entries"));
  EXPECT_THAT(outcome(banner + "3 3 1\n4 1\n"), StartsWith("in:3: vertex 4 is outside"));
  EXPECT_THAT(outcome("%%MatrixMarket matrix array real general\n1 1\n5\n"), HasSubstr("dense"));
}

TEST(Dimacs, ReadsItsDialects) {
  for (const char* text : {"c x\np edge 4 3\nn 1 5\ne 1 2\ne 2 1\nc y\ne 2 3\n",
                           "p sp 4 2\na 1 2 9\na 2 3 9\n", "p tw 4 2\n1 2\n2 3\n"}) {
    EXPECT_EQ(outcome(text), "4: +1,2 +2,3") << text;
  }
  EXPECT_THAT(read_text("p edge 2 7\ne 1 2\n"), has_note("declares 7 edges"));
  EXPECT_THAT(outcome("p edge 2 1\ne 1 3\n"), StartsWith("in:2: vertex 3 is outside"));
  EXPECT_THAT(outcome("e 1 2\ne 2 3\n"), HasSubstr("problem line"));
}

TEST(Detection, TheContentDecidesAndTheOptionOverrides) {
  EXPECT_EQ(read_text("# 2 1\n1 0 1\n", {}, "g.txt").format, "seq");
  EXPECT_EQ(read_text("# 3 2\n0 1\n1 2\n").format, "edges");
  EXPECT_EQ(read_text("1 2\n2 3\n3 4\n", {}, "g.graph").format, "edges");
  EXPECT_EQ(read_text("c a\nc b\np q\n").format, "edges");
}

TEST(Detection, WhatFitsTwoFormatsIsRefusedUnlessItsNameOrAnOptionDecides) {
  for (const auto& [text, format] : {std::pair{"3 3\n2 3\n1 3\n1 2\n", "metis"},
                                     {"5 5 2\n2 1 7\n3 1 7\n", "mtx"},
                                     {"# 2020\n1 0 1\n", "seq"}}) {
    EXPECT_THAT(outcome(text), AllOf(HasSubstr(fmt::format("use --format {} ", format)),
                                     HasSubstr("--format edges --columns u,v ")));
    EXPECT_EQ(read_text(text, {.format = format}).format, format);
    EXPECT_EQ(read_text(text, {}, fmt::format("g.{}", format)).format, format);
    EXPECT_EQ(read_text(text, {.columns = "u,v"}).format, "edges");
  }
}

TEST(Detection, NamesFormatsThatAreNotRead) {
  EXPECT_THAT(outcome("<?xml version=\"1.0\"?>\n<graphml>\n"), HasSubstr("XML"));
  EXPECT_THAT(outcome("graph [\nnode [\nid 1\n"), HasSubstr("GML"));
  EXPECT_THAT(outcome("digraph G {\na -> b\n}\n"), HasSubstr("DOT"));
  EXPECT_THAT(outcome("*Vertices 2\n*Edges\n1 2\n"), HasSubstr("Pajek"));
  EXPECT_THAT(outcome("<?xml version=\"1.0\"?>\n<graphml>\n"), HasSubstr("GraphML"));
  EXPECT_THAT(outcome("Creator \"igraph\"\nVersion 1\ngraph\n[\n"), HasSubstr("GML"));
  EXPECT_THAT(outcome("% a comment\n*vertices 2\n"), HasSubstr("Pajek"));
  for (const char* text : {"# ann\nbob\ncy\n", "# 1\n2 0.5\n3 1.5\n# 2\n3 2\n"}) {
    EXPECT_THAT(outcome(text), AllOf(HasSubstr("LGL"), HasSubstr("use --format edges "))) << text;
  }
}

TEST(Detection, TakesAnyProblemOfPace) {
  for (const char* problem : {"tww", "td", "ds", "vc"}) {
    EXPECT_EQ(outcome(std::string("c top\np ") + problem + " 4 2\n1 2\nc halfway\n2 3\n"), "4: +1,2 +2,3")
        << problem;
  }
  EXPECT_THAT(outcome("p ocr 2 2 2\n1 3\n2 4\n"), HasSubstr("p edge VERTICES EDGES"));
}

TEST(Seq, ANumberAfterTheIdsIsIgnored) {
  const std::string text = "# 3 3\n1 0 1 12\n1 1 2 0.5\n0 0 1\n";
  EXPECT_EQ(outcome(text), "3: +0,1 +1,2 -0,1");
}

TEST(Options, ThoseThatCannotApplyAreErrors) {
  EXPECT_THAT(outcome("2 1\n2\n1\n", {.columns = "u,v"}), HasSubstr("--columns applies to edge tables"));
  EXPECT_THAT(outcome("# 2 1\n1 0 1\n", {.signs = "weights"}), HasSubstr("--signs applies to edge tables"));
  EXPECT_THAT(outcome("# 2 1\n1 0 1\n", {.expire = 5}), HasSubstr("--expire applies to edge tables"));
  EXPECT_THAT(outcome("1 2 100\n", {.expire = 5}), HasSubstr("--columns u,v,time"));
  EXPECT_THAT(outcome("1 2\n", {.signs = "deletions"}), HasSubstr("--signs needs a column"));
}

TEST(Options, SenselessValuesAreRefused) {
  EXPECT_THAT(outcome("", {.format = "metsi"}), HasSubstr("did you mean 'metis'"));
  EXPECT_THAT(outcome("", {.columns = "u,v,tiem"}), HasSubstr("did you mean 'time'"));
  EXPECT_THAT(outcome("", {.columns = "u,time"}), HasSubstr("must name u and v"));
  EXPECT_THAT(outcome("", {.columns = "u,v,v"}), HasSubstr("names v twice"));
  EXPECT_THAT(outcome("", {.signs = "deletion"}), HasSubstr("did you mean 'deletions'"));
  for (const double seconds : {0.0, -1.0, 1e300}) {
    EXPECT_THAT(outcome("", {.expire = seconds}), StartsWith("--expire must"));
  }
}

}  // namespace
}  // namespace dynlab::detail

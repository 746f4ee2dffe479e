// The layers around the text (files, pipes, archives, encodings), and public files as people have them.
#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <filesystem>
#include <fstream>

#include "experiments/core/text.hpp"
#include "tests/experiments/input/packing.hpp"
#include "tests/experiments/input/reading.hpp"

namespace dynlab::detail {
namespace {

namespace fs = std::filesystem;

constexpr std::array kFilters{ARCHIVE_FILTER_GZIP, ARCHIVE_FILTER_BZIP2, ARCHIVE_FILTER_XZ,
                              ARCHIVE_FILTER_ZSTD};

// Longer than any buffer on the way.
std::string long_path() {
  std::string text;
  for (int v = 0; v < 15'000; ++v) text += fmt::format("{} {}\n", v, v + 1);
  return text;
}

std::string error_of_file(const std::string& path) {
  try {
    return spell(read_sequence(path, {}));
  } catch (const UsageError& error) {
    return error.what();
  }
}

TEST(Files, WhatIsNoGraphGetsAClearError) {
  EXPECT_EQ(error_of_file("no/such\nfile"), "no/such\\x0afile: cannot open: No such file or directory");
  for (const char* text : {"", "\n \n", "\xef\xbb\xbf"}) EXPECT_EQ(outcome(text), "in: the file is empty");
  EXPECT_THAT(outcome("\177ELF\2\1\1" + std::string(1, 0)), StartsWith("in:1: binary data"));
}

TEST(Files, StandardInputMayBeACompressedPipe) {
  const std::string bytes = compress(ARCHIVE_FILTER_XZ, "1 2\n");
  std::array<int, 2> ends{};
  ASSERT_EQ(pipe(ends.data()), 0);
  ASSERT_EQ(write(ends[1], bytes.data(), bytes.size()), bytes.size());
  close(ends[1]);
  const int original = dup(STDIN_FILENO);
  dup2(ends[0], STDIN_FILENO);
  const Sequence sequence = read_sequence("-", {});
  dup2(original, STDIN_FILENO);
  close(original);
  close(ends[0]);
  EXPECT_EQ(sequence.name, "stdin");
  EXPECT_EQ(spell(sequence), "2: +1,2");
}

TEST(Archives, EveryCompressorGivesTheSameSequence) {
  const std::string text = long_path();
  const std::string hash = read_text(text).hash;
  for (const int filter : kFilters) {
    EXPECT_EQ(read_text(compress(filter, text)).hash, hash) << filter;
    // Parallel compressors write several streams in a row.
    EXPECT_EQ(outcome(compress(filter, "1 2\n2") + compress(filter, " 3\n")), "3: +1,2 +2,3") << filter;
    EXPECT_EQ(outcome(compress(filter, "")), "in: the file is empty") << filter;
  }
}

TEST(Archives, DamageIsAnError) {
  const std::string text = long_path();
  for (const int filter : kFilters) {
    const std::string bytes = compress(filter, text);
    for (const std::size_t size : {bytes.size() / 2, bytes.size() - 1}) {
      EXPECT_THAT(outcome(bytes.substr(0, size)), HasSubstr("damaged")) << filter << " cut to " << size;
    }
  }
  for (const int format : {ARCHIVE_FORMAT_RAW, ARCHIVE_FORMAT_TAR_USTAR}) {
    std::string wrong_checksum = pack(format, ARCHIVE_FILTER_GZIP, {{"out.x", text}});
    wrong_checksum.end()[-8] ^= 1;
    EXPECT_THAT(outcome(wrong_checksum), HasSubstr("damaged")) << format;
  }
  EXPECT_THAT(outcome(zip({{"g.txt", text}}).substr(0, 9000)), HasSubstr("damaged"));
  EXPECT_THAT(outcome(pack(ARCHIVE_FORMAT_TAR_USTAR, ARCHIVE_FILTER_NONE, {{"g", text}}).substr(0, 9000)),
              HasSubstr("damaged"));
}

TEST(Archives, TheGraphIsFoundAmongTheMembers) {
  const std::string konect = pack(ARCHIVE_FORMAT_TAR_GNUTAR, ARCHIVE_FILTER_BZIP2,
                                  {{"w/README.w", "Read me\n"},
                                   {"w/ent.w.name", "a b\n"},
                                   {"w/out.w", "% asym dynamic\n1 2 +1 5\n1 2 -1 6\n"},
                                   {"w/meta.w", "name: w\n"}});
  EXPECT_EQ(outcome(konect), "2: +1,2 -1,2");
  EXPECT_THAT(read_text(konect), has_note("in(w/out.w)"));
  EXPECT_EQ(outcome(zip({{"readme.html", "<p>"}, {"g.mtx", "3 3 1\n1 2\n"}, {"g_coord.mtx", "0\n"}})),
            "3: +1,2");
  EXPECT_EQ(outcome(zip({{"__MACOSX/._g", "x"}, {"g.gz", compress(ARCHIVE_FILTER_GZIP, "1 2\n")}})),
            "2: +1,2");
}

TEST(Archives, NoGraphOrSeveralIsAnError) {
  EXPECT_THAT(outcome(zip({{"README", "1 2\n"}})), HasSubstr("holds no graph file"));
  EXPECT_THAT(outcome(zip({{"a.txt", "1 2\n"}, {"b.txt", "3 4\n"}})),
              HasSubstr("both 'a.txt' and 'b.txt'; use --format snapshots "));
  std::string nested = "1 2\n";
  for (int layer = 0; layer < 5; ++layer) nested = compress(ARCHIVE_FILTER_GZIP, nested);
  EXPECT_THAT(outcome(nested), HasSubstr("more than 4 layers"));
}

TEST(Encodings, WideTextIsDecodedWhereverItIsCut) {
  const std::u16string_view text = u"\ufeffa \u00e9\r\n\U0001F600 a\r\n";
  for (const bool big_endian : {false, true}) {
    std::string bytes;
    for (const char16_t unit : text) {
      bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
      bytes += static_cast<char>(big_endian ? unit : unit >> 8);
    }
    EXPECT_EQ(spell(read_cleaned(std::make_unique<MemorySource>(bytes, "in", 1), {})),
              "3: +a,\u00e9 +\U0001F600,a");
    EXPECT_THAT(outcome(bytes + "x"), HasSubstr("damaged"));
    EXPECT_THAT(outcome(bytes.substr(2)), HasSubstr("without a byte-order mark"));
  }
}

// Each line of the folder's expected.tsv has a file, its figures and perhaps what a refusal may say instead.
void expect_figures_of(const fs::path& folder, const ReadOptions& options = {}) {
  if (!fs::is_directory(folder)) GTEST_SKIP() << "no public graph files in " << folder;
  constexpr std::size_t kFigures = 6;
  std::ifstream table(folder / "expected.tsv");
  std::string line;
  std::getline(table, line);
  int files = 0;
  for (; std::getline(table, line); ++files) {
    const std::vector<std::string> cells = split(line, '\t');
    try {
      const Sequence got = read_sequence(folder / cells[0], options);
      EXPECT_EQ(fmt::format("{}\t{}\t{}\t{}\t{}\t{}", cells[0], got.vertices, got.inserts, got.deletes,
                            got.inserts - got.deletes, got.max_degree),
                cells.size() > kFigures ? line.substr(0, line.rfind('\t')) : line);
    } catch (const UsageError& error) {
      ASSERT_TRUE(cells.size() > kFigures && cells[kFigures] != "-") << error.what();
      EXPECT_THAT(error.what(), HasSubstr(cells[kFigures]));
    }
  }
  EXPECT_GT(files, 0);
}

TEST(RealFiles, ReadAsExpected) { expect_figures_of(fs::path(DYNLAB_SOURCE_DIR) / "../shared/data"); }

TEST(RealFiles, TablesOfOtherShapesReadAsExpectedOrAreRefused) {
  expect_figures_of(fs::path(DYNLAB_SOURCE_DIR) / "../shared/data/columns");
  expect_figures_of(fs::path(DYNLAB_SOURCE_DIR) / "../shared/data/doubtful");
}

TEST(RealFiles, SnapshotsReadAsExpected) {
  expect_figures_of(fs::path(DYNLAB_SOURCE_DIR) / "../shared/data/snapshots", {.format = "snapshots"});
}

}  // namespace
}  // namespace dynlab::detail

// The layers around the text (files, pipes, archives, encodings), and public files as people have them.
#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <filesystem>
#include <fstream>

#include "experiments/core/text.hpp"
#include "tests/experiments/input/reading.hpp"

namespace dynlab::detail {
namespace {

namespace fs = std::filesystem;
using Members = std::vector<std::pair<std::string, std::string>>;

constexpr std::array kFilters{ARCHIVE_FILTER_GZIP, ARCHIVE_FILTER_BZIP2, ARCHIVE_FILTER_XZ,
                              ARCHIVE_FILTER_ZSTD};

std::string pack(int format, int filter, const Members& members) {
  std::string bytes(1 << 20, '\0');
  std::size_t used = 0;
  archive* writer = archive_write_new();
  archive_write_set_format(writer, format);
  archive_write_add_filter(writer, filter);
  archive_write_open_memory(writer, bytes.data(), bytes.size(), &used);
  for (const auto& [name, content] : members) {
    archive_entry* entry = archive_entry_new();
    archive_entry_set_pathname(entry, name.c_str());
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, content.size());
    archive_write_header(writer, entry);
    archive_write_data(writer, content.data(), content.size());
    archive_entry_free(entry);
  }
  archive_write_free(writer);
  bytes.resize(used);
  return bytes;
}

std::string compress(int filter, const std::string& text) {
  return pack(ARCHIVE_FORMAT_RAW, filter, {{"data", text}});
}

std::string zip(const Members& members) { return pack(ARCHIVE_FORMAT_ZIP, ARCHIVE_FILTER_NONE, members); }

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
  EXPECT_THAT(error_of_file("."), StartsWith(".: is a directory"));
  for (const char* text : {"", "\n \n", "\xef\xbb\xbf"}) EXPECT_EQ(outcome(text), "in: the file is empty");
  EXPECT_THAT(outcome("\177ELF\2\1\1"), StartsWith("in:1: binary data"));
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
  EXPECT_THAT(outcome(zip({{"a.txt", "1 2\n"}, {"b.txt", "3 4\n"}})), HasSubstr("both 'a.txt' and 'b.txt'"));
  std::string nested = "1 2\n";
  for (int layer = 0; layer < 5; ++layer) nested = compress(ARCHIVE_FILTER_GZIP, nested);
  EXPECT_THAT(outcome(nested), HasSubstr("more than 4 layers"));
}

TEST(Encodings, WideTextIsDecodedWhereverItIsCut) {
  const std::u16string_view text = u"\ufeffa \u00e9\r\n\U0001F600 a\r\n";
  for (const bool big_endian : {false, true}) {
    for (const std::size_t without_mark : {0, 1}) {
      std::string bytes;
      for (const char16_t unit : text.substr(without_mark)) {
        bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
        bytes += static_cast<char>(big_endian ? unit : unit >> 8);
      }
      EXPECT_EQ(spell(read_cleaned(std::make_unique<MemorySource>(bytes, "in", 1), {})),
                "3: +a,\u00e9 +\U0001F600,a");
      EXPECT_THAT(outcome(bytes + "x"), HasSubstr("damaged"));
    }
  }
}

// Each line of the folder's expected.tsv has a file, its figures and perhaps what a note may say instead.
void expect_figures_of(const fs::path& folder) {
  if (!fs::is_directory(folder)) GTEST_SKIP() << "no public graph files in " << folder;
  constexpr std::size_t kFigures = 6;
  std::ifstream table(folder / "expected.tsv");
  std::string line;
  std::getline(table, line);
  int files = 0;
  for (; std::getline(table, line); ++files) {
    const std::vector<std::string> cells = split(line, '\t');
    const Sequence got = read_sequence(folder / cells[0], {});
    const std::string figures = fmt::format("{}\t{}\t{}\t{}\t{}\t{}", cells[0], got.vertices, got.inserts,
                                            got.deletes, got.inserts - got.deletes, got.max_degree);
    if (cells.size() > kFigures && cells[kFigures] != "-" && Value(got, has_note(cells[kFigures]))) continue;
    EXPECT_EQ(figures, cells.size() > kFigures ? line.substr(0, line.rfind('\t')) : line);
  }
  EXPECT_GT(files, 0);
}

TEST(RealFiles, ReadAsExpected) { expect_figures_of(fs::path(DYNLAB_SOURCE_DIR) / "../shared/data"); }

TEST(RealFiles, TablesOfOtherShapesReadAsExpectedOrSayWhatToDo) {
  expect_figures_of(fs::path(DYNLAB_SOURCE_DIR) / "../shared/data/columns");
}

}  // namespace
}  // namespace dynlab::detail

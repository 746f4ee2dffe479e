// Reading ends early under `--limit`, and on text that yields no update. The inputs here never end.
#include <fmt/format.h>

#include <functional>

#include "tests/experiments/input/reading.hpp"

namespace dynlab::detail {
namespace {

class EndlessSource final : public ByteSource {
 public:
  using Line = std::function<std::string(std::uint64_t)>;

  EndlessSource(std::string top, Line line)
      : ByteSource({.name = "in", .file_name = "in"}), pending_(std::move(top)), line_(std::move(line)) {}

 private:
  std::size_t produce(char* buffer, std::size_t size) override {
    while (pending_.size() < size) pending_ += line_(count_++);
    pending_.copy(buffer, size);
    pending_.erase(0, size);
    return size;
  }

  std::string pending_;
  Line line_;
  std::uint64_t count_ = 0;
};

Sequence read_endless(const std::string& top, const EndlessSource::Line& line, const ReadOptions& options) {
  return read_cleaned(std::make_unique<EndlessSource>(top, line), options);
}

TEST(Limit, StopsEachFormatThatDeclaresItsVertices) {
  for (const auto& [top, row] :
       {std::pair{"# 2000000 9000000000\n", "1 {} {}\n"},
        {"p edge 2000000 9000000000\n", "e {} {}\n"},
        {"%%MatrixMarket matrix coordinate\n2000000 2000000 3000000000\n", "{} {}\n"}}) {
    const Sequence sequence = read_endless(
        top, [text = row](auto i) { return fmt::format(fmt::runtime(text), i + 1, i + 2); }, {.limit = 1000});
    EXPECT_GT(sequence.updates.size(), 1000) << top;
    EXPECT_EQ(sequence.vertices, 2'000'000) << top;
    EXPECT_THAT(sequence, has_note("--limit needs no more")) << top;
  }
}

TEST(Limit, CountsTheUpdatesThatSurviveCleaningAndTheWarmUp) {
  const auto each_ten_times = [](auto i) { return fmt::format("1 0 {}\n", 1 + i / 10); };
  const Sequence sequence = read_endless("# 1000000 0 warmup=50000\n", each_ten_times, {.limit = 20'000});
  EXPECT_EQ(sequence.warmup_updates, 5000);
  EXPECT_GT(sequence.timed_updates(), 20'000);
}

TEST(Limit, AMetisFileGivesAPrefixOfItsUpdates) {
  constexpr int kVertices = 200'000;
  std::string path = fmt::format("{} {}\n2\n", kVertices, kVertices - 1);
  for (int v = 2; v < kVertices; ++v) path += fmt::format("{} {}\n", v - 1, v + 1);
  path += fmt::format("{}\n", kVertices - 1);
  const Sequence whole = read_text(path);
  const Sequence part = read_text(path, {.limit = 10});
  ASSERT_LT(part.updates.size(), whole.updates.size());
  EXPECT_GT(part.updates.size(), 10);
  EXPECT_TRUE(std::equal(part.updates.begin(), part.updates.end(), whole.updates.begin()));
}

TEST(IdleText, IsRefusedPastItsLimit) {
  for (const auto& [top, start] : {std::pair{"", ""},
                                   {"", "#"},
                                   {"1 2\n", ""},
                                   {"1,2\n", ","},
                                   {"# 2 1\n1 0 1\n", "%"},
                                   {"p edge 2 1\n", "c"},
                                   {"2 1\n2\n1\n", "%"},
                                   {"%%MatrixMarket matrix coordinate\n2 2 1\n", ""}}) {
    const auto line = [text = start + std::string(4000, ' ') + "\n"](auto /*number*/) { return text; };
    const auto read = [&, first = top] { read_endless(first, line, {}); };
    EXPECT_THAT(read, testing::ThrowsMessage<UsageError>(HasSubstr("yields no update"))) << top << start;
  }
}

}  // namespace
}  // namespace dynlab::detail

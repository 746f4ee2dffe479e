#include <gmock/gmock.h>

#include <dynlab/profiler.hpp>

namespace dynlab::test {
namespace {

using testing::HasSubstr;

TEST(CacheModels, AreParsedAndDescribed) {
  EXPECT_EQ(CacheModel::parse("paper").describe(),
            "paper: L1 32 KiB 8-way, L2 256 KiB 8-way, LL 20 MiB 20-way");
  const CacheModel model = CacheModel::parse("48k:12,1280K:10,32M:16");
  EXPECT_EQ(model.describe(), "custom: L1 48 KiB 12-way, L2 1280 KiB 10-way, LL 32 MiB 16-way");
  EXPECT_EQ(model.l2.bytes, 1280 << 10);
  EXPECT_EQ(model.llc.ways, 16);
}

TEST(CacheModels, BadOnesAreRefusedWithTheCause) {
  const auto expect_refused = [](const char* text, const char* cause) {
    EXPECT_THAT([&] { CacheModel::parse(text); }, testing::ThrowsMessage<Unavailable>(HasSubstr(cause)))
        << text;
  };
  for (const char* text : {"", "xeon", "32K:8,256K:8", "32K:8,256K:8,20M:20,", "32:8,256K:8,20M:20"}) {
    expect_refused(text, "unknown cache model");
  }
  for (const char* text :
       {"32K:0,256K:8,20M:20", "32K:8,256K:8,20M:16", "32K:8,256K:8,2048M:16", "-32K:8,256K:8,20M:20"}) {
    expect_refused(text, "cannot simulate");
  }
  expect_refused("20M:20,256K:8,32K:8", "small to large");
}

}  // namespace
}  // namespace dynlab::test

// Cgroup limits, on a made-up /proc and /sys, since a test cannot count on being allowed to set real ones.
#include <gtest/gtest.h>

#include <fstream>

#include "experiments/core/memory.hpp"
#include "instrumentation/system/process.hpp"

namespace dynlab::detail {
namespace {

class AvailableMemory : public testing::Test {
 protected:
  AvailableMemory() { put("proc/meminfo", "MemTotal: 900 kB\nMemAvailable:   100 kB\n"); }

  void put(const std::string& path, const std::string& text) const {
    std::filesystem::create_directories((root_.path() / path).parent_path());
    std::ofstream(root_.path() / path) << text;
  }
  std::uint64_t available() const { return available_memory(root_.path()); }

 private:
  TemporaryFolder root_;
};

TEST_F(AvailableMemory, IsTheMachinesWithoutALimit) {
  put("proc/self/cgroup", "0::/job\n");
  put("sys/fs/cgroup/job/memory.max", "max\n");
  EXPECT_EQ(available(), 102'400U);
}

TEST_F(AvailableMemory, IsTheRoomUnderTheTightestEnclosingGroup) {
  put("proc/self/cgroup", "0::/job/step\n");
  put("sys/fs/cgroup/job/step/memory.max", "90000\n");
  put("sys/fs/cgroup/job/memory.max", "50000\n");
  put("sys/fs/cgroup/job/memory.current", "30000\n");
  put("sys/fs/cgroup/job/memory.stat", "anon 20000\ninactive_file 10000\n");
  EXPECT_EQ(available(), 30'000U);
}

TEST_F(AvailableMemory, IncludesFilesThatWereReadTwiceButNotThoseInMemoryAlone) {
  put("proc/self/cgroup", "0::/job\n");
  put("sys/fs/cgroup/job/memory.max", "50000\n");
  put("sys/fs/cgroup/job/memory.current", "49000\n");
  put("sys/fs/cgroup/job/memory.stat", "file 45000\nshmem 5000\ninactive_file 10000\nactive_file 30000\n");
  EXPECT_EQ(available(), 41'000U);

  put("proc/self/cgroup", "4:memory:/job\n");
  put("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "5000\n");
  put("sys/fs/cgroup/memory/job/memory.usage_in_bytes", "5000\n");
  put("sys/fs/cgroup/memory/job/memory.stat",
      "active_file 1\ntotal_inactive_file 1000\ntotal_active_file 2000\n");
  EXPECT_EQ(available(), 3000U);
}

TEST_F(AvailableMemory, EndsWhereTheKernelThrottles) {
  put("proc/self/cgroup", "0::/job\n");
  put("sys/fs/cgroup/job/memory.max", "max\n");
  put("sys/fs/cgroup/job/memory.high", "20000\n");
  put("sys/fs/cgroup/job/memory.current", "5000\n");
  EXPECT_EQ(available(), 15'000U);
}

TEST_F(AvailableMemory, ReadsVersion1AndNeverGoesBelowZero) {
  put("proc/self/cgroup", "5:cpu:/other\n4:memory:/job\n");
  put("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "5000\n");
  EXPECT_EQ(available(), 5000U);
  put("sys/fs/cgroup/memory/job/memory.usage_in_bytes", "6000\n");
  EXPECT_EQ(available(), 0U);
}

}  // namespace
}  // namespace dynlab::detail

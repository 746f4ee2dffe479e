#include "instrumentation/system/watch.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <ctime>

#include "instrumentation/system/process.hpp"

namespace dynlab::detail {
namespace {

double thread_cpu_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

// A kernel that does not keep these figures has no such file, or one of zeros.
std::optional<double> read_waiting_seconds() {
  thread_local const Descriptor file(open("/proc/thread-self/schedstat", O_RDONLY | O_CLOEXEC));
  std::array<char, 96> text{};
  unsigned long long waiting_ns = 0;
  unsigned long long slices = 0;
  if (pread(file.get(), text.data(), text.size() - 1, 0) <= 0 ||
      std::sscanf(text.data(), "%*u %llu %llu", &waiting_ns, &slices) != 2 || slices == 0) {
    return std::nullopt;
  }
  return 1e-9 * static_cast<double>(waiting_ns);
}

// It cannot have grown unless the clock has gained on the thread's CPU time, and most passes need no reading.
std::optional<double> thread_waiting_seconds(std::chrono::steady_clock::time_point now, double cpu_seconds) {
  constexpr double kJitterSeconds = 5e-6;
  thread_local double gap_at_reading = 0;
  thread_local std::optional<double> reading;
  const double gap = std::chrono::duration<double>(now.time_since_epoch()).count() - cpu_seconds;
  if (std::abs(gap - gap_at_reading) > kJitterSeconds) {
    reading = read_waiting_seconds();
    gap_at_reading = gap;
  }
  return reading;
}

// The file is dear to read and moves in ticks, so a reading serves for one.
std::optional<double> steal_seconds_of(int cpu) {
  thread_local int last_cpu = -1;
  thread_local std::optional<CpuSeconds> last;
  thread_local std::chrono::steady_clock::time_point read_at;
  if (std::exchange(last_cpu, cpu) != cpu || seconds_since(read_at) >= stat_tick_seconds()) {
    last = read_cpu_seconds(cpu);
    read_at = std::chrono::steady_clock::now();
  }
  return last ? std::optional(last->steal) : std::nullopt;
}

// The front end alone bounds it, which a core's threads take turns at. Nearly all of it is fixed here, so
// that builds agree.
[[gnu::noinline, gnu::aligned(64)]] double time_fixed_loop() {
  const auto start = std::chrono::steady_clock::now();
  for (int turn = 0; turn < 64; ++turn) asm volatile(".rept 256\nnop\n.endr");
  return 1e9 * seconds_since(start);
}

}  // namespace

// It stays off the heap, which the measured code must find as it would without a watch.
std::optional<CpuSeconds> read_cpu_seconds(int cpu, const char* path) {
  std::array<char, 1 << 16> text;  // for a thousand CPUs
  const Descriptor file(open(path, O_RDONLY | O_CLOEXEC));
  text[std::max<ssize_t>(0, read(file.get(), text.data(), text.size() - 1))] = '\0';
  std::array<char, 24> name{};
  std::snprintf(name.data(), name.size(), "\ncpu%d ", cpu);
  const char* const line = std::strstr(text.data(), name.data());
  std::array<double, 6> ticks{};  // user, nice, system, interrupts, soft interrupts, steal
  if (line == nullptr || std::sscanf(line, "%*s %lf %lf %lf %*f %*f %lf %lf %lf", ticks.data(), &ticks[1],
                                     &ticks[2], &ticks[3], &ticks[4], &ticks[5]) != 6) {
    return std::nullopt;
  }
  return CpuSeconds{(ticks[0] + ticks[1] + ticks[2] + ticks[3] + ticks[4]) * stat_tick_seconds(),
                    ticks[5] * stat_tick_seconds()};
}

Watch::Watch() : cpu_(sched_getcpu()), steal_(steal_seconds_of(cpu_)) { resume(); }

// The clock is innermost, so that reading the others never counts as lost time.
void Watch::resume() {
  cpu_seconds_ = thread_cpu_seconds();
  waiting_ = thread_waiting_seconds(std::chrono::steady_clock::now(), cpu_seconds_);
  start_ = std::chrono::steady_clock::now();
}

void Watch::pause() {
  const double seconds = seconds_since(start_);
  const double cpu_seconds = thread_cpu_seconds();
  const double on_cpu = std::min(seconds, cpu_seconds - cpu_seconds_);
  clocks_.seconds += seconds;
  clocks_.cpu_seconds += on_cpu;
  const auto waiting = thread_waiting_seconds(std::chrono::steady_clock::now(), cpu_seconds);
  if (waiting && waiting_ && clocks_.waiting_seconds) {
    *clocks_.waiting_seconds += std::min(*waiting - *waiting_, seconds - on_cpu);
  } else {
    clocks_.waiting_seconds.reset();
  }
}

void Watch::skip(const std::function<void()>& work) {
  pause();
  work();
  resume();
}

PassClocks Watch::stop() {
  pause();
  if (steal_ && clocks_.seconds >= stat_tick_seconds()) {
    if (const auto steal = steal_seconds_of(cpu_)) clocks_.steal_seconds = *steal - *steal_;
  }
  return clocks_;
}

// The first may be cold, and either may be interrupted.
double time_speed_loop() { return std::min(time_fixed_loop(), time_fixed_loop()); }

void SpeedMeter::sample() {
  sum_ += time_speed_loop();
  ++count_;
}

void SpeedMeter::tick(double seconds) {
  if (seconds - sampled_at_ < kSecondsPerSpeedCheck) return;
  sampled_at_ = seconds;
  sample();
}

double SpeedMeter::stop() {
  sample();
  return sum_ / count_;
}

}  // namespace dynlab::detail

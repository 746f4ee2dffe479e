#include "experiments/run/workers.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>

#include "instrumentation/system/cpus.hpp"

namespace dynlab::detail {
namespace {

// Each worker takes it as it starts and ends, which also shows ThreadSanitizer the hand-overs that happen
// inside TBB's own library. It is not a member, since making one would itself need such a hand-over.
std::mutex crew_mutex;

// What the workers share.
struct Crew {
  const std::function<void()>& work;
  std::vector<int> cores = physical_cores();
  std::size_t started = 0;
  std::exception_ptr failure;

  void serve() {
    std::unique_lock lock(crew_mutex);
    const Pin pin(cores[started++ % cores.size()]);
    lock.unlock();
    std::exception_ptr thrown;
    try {
      work();
    } catch (...) {
      thrown = std::current_exception();
    }
    lock.lock();
    if (!failure) failure = thrown;
  }
};

struct Task {
  Crew* crew;
  // Its one access, to this pointer, comes before the mutex. `serve` and all that it calls are checked.
  __attribute__((no_sanitize("thread"))) void operator()() const { crew->serve(); }
};

}  // namespace

void run_workers(unsigned count, const std::function<void()>& work) {
  if (count <= 1) return work();
  Crew crew{work};
  const tbb::global_control threads(tbb::global_control::max_allowed_parallelism, count);
  tbb::task_arena(static_cast<int>(count)).execute([&] {
    tbb::task_group group;
    {
      const std::lock_guard lock(crew_mutex);
      for (unsigned i = 0; i < count; ++i) group.run(Task{&crew});
    }
    group.wait();
  });
  const std::lock_guard lock(crew_mutex);
  if (crew.failure) std::rethrow_exception(crew.failure);
}

unsigned default_workers() { return physical_cores().size(); }

void parallel_indices(std::size_t count, const std::function<void(std::size_t)>& work, unsigned workers) {
  std::atomic<std::size_t> next{0};
  run_workers(std::min<std::size_t>(workers, count), [&] {
    for (std::size_t i = next++; i < count; i = next++) work(i);
  });
}

}  // namespace dynlab::detail

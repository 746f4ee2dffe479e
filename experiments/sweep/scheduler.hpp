// Hands jobs to workers so that their estimated memory stays within a budget, and so that each input is
// made once, shared, and dropped after its last job.
#pragma once

#include <condition_variable>
#include <deque>
#include <list>
#include <memory>
#include <mutex>

#include "experiments/sweep/plan.hpp"

namespace dynlab::detail {

class Scheduler {
 public:
  /// The jobs of one input.
  struct Group {
    std::size_t index = 0;
    std::deque<const Job*> waiting;
    std::size_t running = 0;
    enum { closed, loading, open } state = closed;
    std::unique_ptr<const Input> input;  ///< null in an open group if loading failed
    std::string failure;
  };
  struct Ticket {
    const Job* job;
    Group* group;
    bool must_load;  ///< the holder fills in the group, and calls `loaded`
  };

  Scheduler(const Plan& plan, const std::vector<const Job*>& jobs, double budget_bytes);

  /// Waits until a job fits. One that is larger than the whole budget runs when nothing else does.
  std::optional<Ticket> next();
  void loaded(const Ticket& ticket);
  void done(const Ticket& ticket);
  /// No further job is handed out.
  void stop();

 private:
  std::optional<Ticket> admit();

  const Plan& plan_;
  double free_bytes_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::list<Group> groups_;
  std::size_t running_ = 0;
  std::size_t waiting_;
};

}  // namespace dynlab::detail

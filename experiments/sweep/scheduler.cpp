#include "experiments/sweep/scheduler.hpp"

namespace dynlab::detail {

Scheduler::Scheduler(const Plan& plan, const std::vector<const Job*>& jobs, double budget_bytes)
    : plan_(plan), free_bytes_(budget_bytes), waiting_(jobs.size()) {
  for (const Job* job : jobs) {
    if (groups_.empty() || groups_.back().index != job->input) groups_.emplace_back().index = job->input;
    groups_.back().waiting.push_back(job);
  }
}

// Jobs start in order, so that a large one is not passed over forever. Only an input that is still being
// made is skipped, which lets several be made at once.
std::optional<Scheduler::Ticket> Scheduler::admit() {
  for (Group& group : groups_) {
    if (group.waiting.empty() || group.state == Group::loading) continue;
    const Ticket ticket{group.waiting.front(), &group, group.state == Group::closed};
    const double bytes =
        plan_.bytes_of(*ticket.job) + (ticket.must_load ? plan_.inputs[group.index].size.bytes : 0);
    if (bytes > free_bytes_ && running_ != 0) break;
    free_bytes_ -= bytes;
    if (ticket.must_load) group.state = Group::loading;
    group.waiting.pop_front();
    --waiting_;
    ++group.running;
    ++running_;
    return ticket;
  }
  return std::nullopt;
}

std::optional<Scheduler::Ticket> Scheduler::next() {
  std::unique_lock lock(mutex_);
  std::optional<Ticket> ticket;
  changed_.wait(lock, [&] { return waiting_ == 0 || (ticket = admit()); });
  return ticket;
}

void Scheduler::loaded(const Ticket& ticket) {
  const std::lock_guard lock(mutex_);
  ticket.group->state = Group::open;
  changed_.notify_all();
}

void Scheduler::done(const Ticket& ticket) {
  const std::lock_guard lock(mutex_);
  free_bytes_ += plan_.bytes_of(*ticket.job);
  --running_;
  if (--ticket.group->running == 0 && ticket.group->waiting.empty()) {
    free_bytes_ += plan_.inputs[ticket.group->index].size.bytes;
    groups_.remove_if([&](const Group& group) { return &group == ticket.group; });
  }
  changed_.notify_all();
}

void Scheduler::stop() {
  const std::lock_guard lock(mutex_);
  waiting_ = 0;
  changed_.notify_all();
}

}  // namespace dynlab::detail

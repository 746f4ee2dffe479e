#include "experiments/sweep/execute.hpp"

#include <fmt/format.h>

#include <map>

#include "experiments/core/memory.hpp"
#include "experiments/core/progress.hpp"
#include "experiments/core/text.hpp"
#include "experiments/run/noise_record.hpp"
#include "experiments/run/verification.hpp"
#include "experiments/run/workers.hpp"
#include "experiments/sweep/crash_guard.hpp"
#include "experiments/sweep/gate.hpp"
#include "experiments/sweep/scheduler.hpp"

namespace dynlab::detail {
namespace {

constexpr double kMemoryShare = 0.85;  // of what is available; the estimates are rough

std::string describe_time(const Json& record) {
  return fmt::format("{:.1f} ns{} per update{}",
                     record[is_disturbed(record) ? "cpu_ns_per_update" : "ns_per_update"].get<double>(),
                     is_disturbed(record) ? " of CPU time" : "",
                     is_disturbed(record)   ? ", disturbed: " + describe_disturbance(record)
                     : is_imprecise(record) ? ", short of its precision"
                                            : "");
}

// Shows a bar on a terminal, and a line per run in a log.
class Narrator {
 public:
  Narrator(const Plan& plan, const std::vector<const Job*>& jobs) : plan_(plan), total_(jobs.size()) {
    for (const Job* job : jobs) total_cost_ += cost(*job);
  }

  /// `record` is null if another process has the job.
  void ended(const Job& job, const Json* record) {
    const std::lock_guard lock(mutex_);
    const bool ok = record != nullptr && trouble_with(*record).empty();
    ++(record == nullptr ? counts.elsewhere : has_failed(*record) ? counts.failed : counts.ok);
    counts.disturbed += record != nullptr && is_disturbed(*record) ? 1 : 0;
    counts.imprecise += record != nullptr && is_imprecise(*record) ? 1 : 0;
    const std::size_t ended = counts.ok + counts.failed + counts.elsewhere;
    if (record != nullptr && (!ok || !progress_.on_terminal())) {
      progress_.clear();
      fmt::print(stderr, "[{}/{}] {}: {}\n", ended, total_, plan_.describe(job),
                 ok ? describe_time(*record) : printable(trouble_with(*record)));
    }
    progress_.show((ended_cost_ += cost(job)) / total_cost_, fmt::format("{}/{} runs", ended, total_));
  }

  Executed counts;

 private:
  // In updates. Short runs and profiles are repeated for a while, whatever their size.
  double cost(const Job& job) const {
    const double updates = plan_.inputs[job.input].size.updates;
    return job.profile ? 1e7 + 3 * updates : 5e5 + updates;
  }

  const Plan& plan_;
  std::size_t total_;
  double total_cost_ = 0;
  double ended_cost_ = 0;
  std::mutex mutex_;
  Progress progress_{"sweep"};
};

class Sweep {
 public:
  Sweep(const Plan& plan, const std::vector<const Job*>& jobs, const Results& results, unsigned workers)
      : plan_(plan),
        results_(results),
        workers_(workers),
        scheduler_(plan, jobs, kMemoryShare * static_cast<double>(available_memory())),
        narrator_(plan, jobs) {
    std::string note;
    for (const Job* job : jobs) {
      if (!job->profile || profilers_.contains(*job->profile)) continue;
      const ProfileSettings& settings = plan.profiles[*job->profile];
      const Profiler& profiler = profilers_.emplace(*job->profile, make_profiler(settings)).first->second;
      if (note.empty()) note = fallback_note(profiler, settings);
    }
    if (!note.empty()) fmt::print(stderr, "note: {}\n", printable(note));
  }

  Executed run() {
    run_workers(workers_, [&] {
      try {
        while (const auto ticket = scheduler_.next()) serve(*ticket);
      } catch (...) {
        scheduler_.stop();
        throw;
      }
    });
    return narrator_.counts;
  }

 private:
  void load_input(Scheduler::Group& group) {
    const Gate::Passage beside_others(gate_, false);
    const PlannedInput& planned = plan_.inputs[group.index];
    try {
      Sequence sequence = load_to_run(planned.spec);
      if (planned.spec.is_file() && hash_input(planned.spec.path()) != planned.file_hash) {
        throw std::runtime_error(planned.spec.path() + " has changed since the sweep began");
      }
      group.input = std::make_unique<Input>(std::move(sequence));
    } catch (const std::exception& error) {
      group.failure = error.what();
    }
  }

  void serve(const Scheduler::Ticket& ticket) {
    const Job& job = *ticket.job;
    if (ticket.must_load) {
      load_input(*ticket.group);
      scheduler_.loaded(ticket);
    }
    // Writing the record and freeing the input would disturb a run that is alone, too.
    std::optional<Gate::Passage> beside_others;
    if (const auto claim = results_.claim(job)) {
      const Json record = ticket.group->input ? perform(job, *ticket.group->input, beside_others)
                                              : record_without_input(job, ticket.group->failure);
      results_.write(job, record);
      narrator_.ended(job, &record);
    } else {
      narrator_.ended(job, nullptr);
    }
    scheduler_.done(ticket);
  }

  Json record_for(const Job& job, const Run& run) const {
    return Results::stamped(record_of(run, {workers_, job.alone ? 1 : workers_}), plan_, job);
  }

  Json failure_record(const Job& job, const Input& input, const std::string& reason,
                      Status status = Status::failed) const {
    Run run(input, *job.variant, job.settings);
    run.status = status;
    run.reason = reason;
    return record_for(job, run);
  }

  Json record_without_input(const Job& job, const std::string& reason) const {
    Json record = failure_record(job, Input({.name = plan_.inputs[job.input].spec.text}), reason);
    for (auto& field : record["input"]) {
      if (!field.is_string()) field = nullptr;  // nothing about it was measured
    }
    return record;
  }

  Json perform(const Job& job, const Input& input, std::optional<Gate::Passage>& beside_others) {
    const Profiler* profiler = job.profile ? &profilers_.at(*job.profile) : nullptr;
    const CrashGuard guard(
        results_.folder() / job.file_name(), dump(failure_record(job, input, "the run crashed")) + "\n",
        dump(failure_record(job, input, hang_reason(job.settings), Status::time_limit)) + "\n");
    const bool simulates = profiler != nullptr && job.settings.repeat == 0;
    const ProfileSettings* simulation = simulates ? &plan_.profiles[*job.profile] : nullptr;
    Run run(input, *job.variant, job.settings, profiler != nullptr);
    run.budget.on_hang = [&guard] { guard.give_up_on_hang(); };
    {
      const Gate::Passage passage(gate_, job.alone);
      measure(run, profiler, simulation);
    }
    beside_others.emplace(gate_, false);
    verify(run);
    if (simulates) simulate(run, *profiler, *simulation);
    return record_for(job, run);
  }

  const Plan& plan_;
  const Results& results_;
  unsigned workers_;
  std::map<std::size_t, Profiler> profilers_;
  Scheduler scheduler_;
  Gate gate_;
  Narrator narrator_;
};

}  // namespace

Executed execute(const Plan& plan, const std::vector<const Job*>& jobs, const Results& results,
                 unsigned workers) {
  return Sweep(plan, jobs, results, workers).run();
}

}  // namespace dynlab::detail

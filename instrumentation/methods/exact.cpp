#include "instrumentation/methods/exact.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <exception>
#include <random>

#include <dynlab/detail/hooks.hpp>

#include "instrumentation/passes/shares.hpp"
#include "instrumentation/passes/timing.hpp"
#include "instrumentation/system/heap.hpp"
#include "instrumentation/system/watch.hpp"

namespace dynlab::detail {
namespace {

using Clock = std::chrono::steady_clock;
using Values = std::array<long long, kMaxGroupSize>;

class CycleClock final : public Counters {
 public:
  void read(std::span<long long> values) override { values[0] = clock_ticks(); }
};

// Charges each stretch between two reads to the phase that it was spent in. A stretch also holds the end of
// one hook and the start of the next, so those between each two kinds of edge are kept apart. An item that is
// read stands for `every` of them. The closing phase is always read, and stands for itself.
class Accountant final : public Listener {
 public:
  struct Stretches {
    Values sums{};
    long long count = 0;
  };
  static constexpr std::size_t kEdges = 3;
  using Account = std::array<Stretches, kEdges * kEdges>;

  Accountant(Counters& counters, std::size_t events, std::uint32_t every,
             std::uint32_t closing_phase = kMaxPhases)
      : counters_(counters), events_(events), every_(every), closing_phase_(closing_phase) {}

  void start() {
    accounts = {};
    kind = 0;
    started_ = true;
    reading_ = every_ == 1;
    weight_ = every_;
    until_chosen_ = 1 + gaps_(random_);  // the first item is a cold one, and must not be favored
    last_edge_ = Edge::item;
    read(last_);
  }
  void stop() {
    if (reading_) end_stretch(Edge::item);
    started_ = reading_ = false;
    if (failure_) std::rethrow_exception(failure_);
  }

  void reached(Edge edge, std::uint32_t next) noexcept override {
    if (reading_) end_stretch(edge);
    const bool closes = edge == Edge::enter && next == closing_phase_;
    if ((edge != Edge::item && !closes) || every_ == 1 || !started_) return;
    reading_ = closes || --until_chosen_ == 0;
    if (!reading_) return;
    if (closes) {
      weight_ = 1;
    } else {
      until_chosen_ = 1 + gaps_(random_);
    }
    last_edge_ = edge;
    read(last_);
  }

  PerPhase<Account> accounts{};

 private:
  void read(Values& values) noexcept {
    try {
      counters_.read(values);
    } catch (...) {  // a scope's destructor cannot pass it on
      failure_ = std::current_exception();
      started_ = reading_ = false;
    }
  }

  void end_stretch(Edge edge) noexcept {
    read(now_);
    const auto edges = static_cast<std::size_t>(last_edge_) * kEdges + static_cast<std::size_t>(edge);
    Stretches& stretches = accounts[phase][kind][edges];
    for (std::size_t i = 0; i < events_; ++i) stretches.sums[i] += weight_ * (now_[i] - last_[i]);
    stretches.count += weight_;
    last_ = now_;
    last_edge_ = edge;
  }

  Counters& counters_;
  std::size_t events_;
  std::uint32_t every_;
  std::uint32_t closing_phase_;
  long long weight_ = 1;
  bool started_ = false;  // set-up opens scopes too
  bool reading_ = false;
  Edge last_edge_ = Edge::item;
  Values last_{};
  Values now_{};
  std::exception_ptr failure_;
  std::int64_t until_chosen_ = 0;
  std::minstd_rand random_;
  std::geometric_distribution<std::int64_t> gaps_{1.0 / std::max(every_, 2U)};
};

using StretchCosts = std::array<std::array<double, kMaxGroupSize>, std::tuple_size_v<Accountant::Account>>;

// Every kind of stretch in kind 0, with no work in it. The loop's own instructions are in kind 1.
template <class Probe>
[[gnu::noinline]] void make_empty_stretches(int turns) {
  for (int turn = 0; turn < turns; ++turn) {
    Probe::start_item(0);
    Probe::start_item(0);
    {
      const auto outer = Probe::scope(0);
      { const auto first = Probe::scope(0); }
      const auto second = Probe::scope(0);
      Probe::start_item(0);
    }
    Probe::start_item(1);
  }
}

// What each kind of stretch adds to each counter. The median ignores interrupted batches.
StretchCosts calibrate(Counters& counters, std::size_t events, std::uint32_t every, bool lean) {
  constexpr std::size_t kBatches = 15;
  constexpr int kTurns = 100;
  // Any choice among items ends its hook in the same way, and one in two is the quickest to calibrate.
  Accountant accountant(counters, events, std::min(every, 2U));
  listen(accountant);
  std::vector<Accountant::Account> batches(kBatches);
  for (Accountant::Account& batch : batches) {
    accountant.start();
    lean ? make_empty_stretches<LeanHookProbe>(kTurns) : make_empty_stretches<HookProbe>(kTurns);
    accountant.stop();
    batch = accountant.accounts[0][0];
  }
  StretchCosts costs{};
  for (std::size_t edges = 0; edges < costs.size(); ++edges) {
    for (std::size_t i = 0; i < events; ++i) {
      std::vector<double> means;
      means.reserve(kBatches);
      for (const Accountant::Account& batch : batches)
        means.push_back(static_cast<double>(batch[edges].sums[i]) / static_cast<double>(batch[edges].count));
      costs[edges][i] = median(means);
    }
  }
  return costs;
}

double net_amount(const Accountant::Account& account, const StretchCosts& costs, std::size_t event) {
  double amount = 0;
  for (std::size_t edges = 0; edges < costs.size(); ++edges)
    amount += account[edges].sums[event] - costs[edges][event] * account[edges].count;
  return amount;
}

// The fences stop phases from overlapping, so their times may well add up to more than the whole.
void withhold_unless_covered(Metric& metric) {
  const bool is_a_time = metric.name == "time" || metric.name == "cycles" || metric.name == "PAPI_TOT_CYC" ||
                         metric.name == "perf::CYCLES" || metric.name == "perf::TASK-CLOCK";
  const auto [least, most] = is_a_time ? std::pair(0.5, 3.0) : std::pair(0.8, 1.25);
  if (!metric.shares || (*metric.coverage >= least && *metric.coverage <= most)) return;
  withhold_shares(metric, fmt::format("read at each scope, the phases add up to {:.0f}% of the total without "
                                      "probes",
                                      100 * *metric.coverage));
}

struct AccountedPass {
  PerPhase<Accountant::Account> accounts;
  PassClocks clocks;
};

// Short passes are pooled. A counter stops while its thread waits; the clock does not, and
// `needs_a_clean_one`.
std::vector<AccountedPass> account_passes(Accountant& accountant, const Replay& replay,
                                          bool needs_a_clean_one) {
  constexpr double kPoolingSeconds = 0.1;
  constexpr std::size_t kMostPasses = 1000;
  std::vector<AccountedPass> passes;
  const auto start = Clock::now();
  try {
    do {
      start_afresh();
      replay.hooked(HookProbe(accountant), [&](const std::function<void()>& work) {
        Watch watch;
        accountant.start();
        work();
        accountant.stop();
        const PassClocks clocks = watch.stop();
        passes.push_back({accountant.accounts, clocks});
        needs_a_clean_one = needs_a_clean_one && clocks.disturbed();
      });
    } while ((seconds_since(start) < kPoolingSeconds && passes.size() < kMostPasses) ||
             (needs_a_clean_one && worth_redoing(passes.size(), seconds_since(start))));
  } catch (const OutOfTime&) {
    if (passes.empty()) throw;
  }
  return passes;
}

// A pass that lost its CPU for a while has charged all of the wait to one phase. A slow one may have, too,
// where the clocks cannot show it. The rest come back with the fastest first.
std::vector<AccountedPass> steadiest(std::vector<AccountedPass> passes) {
  const auto disturbed = [](const AccountedPass& pass) { return pass.clocks.disturbed(); };
  if (!std::all_of(passes.begin(), passes.end(), disturbed)) std::erase_if(passes, disturbed);
  std::sort(passes.begin(), passes.end(),
            [](const auto& a, const auto& b) { return a.clocks.seconds < b.clocks.seconds; });
  const double slowest_kept = 1.2 * passes[(passes.size() - 1) / 2].clocks.seconds;
  std::erase_if(passes, [&](const AccountedPass& pass) { return pass.clocks.seconds > slowest_kept; });
  return passes;
}

}  // namespace

std::unique_ptr<Counters> open_clock() { return std::make_unique<CycleClock>(); }

void split_exactly(const std::vector<Metric*>& metrics, Counters& counters, const Replay& replay,
                   const ProfileOptions& options, double seconds, std::optional<double> ns_per_count) {
  Accountant accountant(counters, metrics.size(), options.exact_every,
                        replay.closing_phase.value_or(kMaxPhases));
  const std::vector<AccountedPass> passes =
      steadiest(account_passes(accountant, replay, ns_per_count.has_value()));
  const PassClocks& typical = passes[(passes.size() - 1) / 2].clocks;
  const StretchCosts costs = calibrate(counters, metrics.size(), options.exact_every, accountant.lean);

  for (std::size_t i = 0; i < metrics.size(); ++i) {
    if (metrics[i] == nullptr || !metrics[i]->total) continue;
    PerPhase<double> amounts{};
    double sum = 0;
    for (std::uint32_t phase = 0; phase < kMaxPhases; ++phase) {
      for (std::uint32_t kind = 0; kind < kKinds; ++kind) {
        double amount = 0;
        for (const auto& pass : passes) amount += net_amount(pass.accounts[phase][kind], costs, i);
        // Below the method's resolution, and with derived events, the difference can be negative.
        sum += amounts[phase][kind] = std::max(0.0, amount);
      }
    }
    set_shares(*metrics[i], amounts);
    if (!typical.disturbed()) metrics[i]->overhead = typical.seconds / seconds - 1;
    if (ns_per_count) {
      metrics[i]->clocks = typical;
      metrics[i]->disturbed = typical.disturbed();
    }
    if (*metrics[i]->total > 0) {
      metrics[i]->coverage = sum * ns_per_count.value_or(1) / (*metrics[i]->total * passes.size());
      withhold_unless_covered(*metrics[i]);
    }
  }
}

void split_time_exactly(Metric& time, const Replay& replay, const ProfileOptions& options, double seconds) {
  split_exactly({&time}, *open_clock(), replay, options, seconds, ns_per_clock_tick());
}

}  // namespace dynlab::detail

#include "instrumentation/methods/exact.hpp"

#include <algorithm>
#include <exception>
#include <random>

#include "instrumentation/api/timing.hpp"
#include "instrumentation/methods/shares.hpp"

namespace dynlab::detail {
namespace {

using Clock = std::chrono::steady_clock;
using Values = std::array<long long, kMaxGroupSize>;

class CycleClock final : public Counters {
 public:
  void read(std::span<long long> values) override { values[0] = clock_ticks(); }
};

// Charges each stretch between two reads to the phase that it was spent in.
class Accountant final : public Listener {
 public:
  Accountant(Counters& counters, std::size_t events, std::uint32_t every)
      : counters_(counters), events_(events), every_(every) {}

  void start() {
    started_ = true;
    reading_ = every_ == 1;
    until_chosen_ = 1 + gaps_(random_);  // the first item is a cold one, and must not be favored
    counters_.read(last_);
  }
  void stop() {
    changing_phase(0);
    started_ = reading_ = false;
    if (failure_) std::rethrow_exception(failure_);
  }

  [[gnu::noinline]] void changing_phase(std::uint32_t) override {
    if (!reading_) return;
    Values now;
    try {
      counters_.read(now);
    } catch (const Unavailable&) {  // a scope's destructor cannot pass it on
      failure_ = std::current_exception();
      return;
    }
    Account& account = accounts[phase][lane];
    for (std::size_t i = 0; i < events_; ++i) account.sums[i] += now[i] - last_[i];
    ++account.stretches;
    last_ = now;
  }

  void starting_item(std::uint32_t next_lane) override {
    if (!started_) return;
    if (next_lane != lane) changing_phase(phase);  // the phase goes on in another lane
    if (every_ == 1 || (!reading_ && --until_chosen_ > 0)) return;
    if (reading_) {
      if (next_lane == lane) changing_phase(phase);
      reading_ = false;
      until_chosen_ = gaps_(random_);
    }
    if (until_chosen_ > 0) return;
    reading_ = true;
    counters_.read(last_);
  }

  struct Account {
    Values sums{};
    long long stretches = 0;
  };
  PerPhase<Account> accounts{};

 private:
  Counters& counters_;
  std::size_t events_;
  std::uint32_t every_;
  bool started_ = false;  // set-up opens scopes too
  bool reading_ = false;
  Values last_{};
  std::exception_ptr failure_;
  std::int64_t until_chosen_ = 0;
  std::minstd_rand random_;
  std::geometric_distribution<std::int64_t> gaps_{1.0 / std::max(every_, 2U)};
};

// What one stretch with no work in it adds to each counter. The median ignores interrupted batches.
std::vector<double> calibrate(Counters& counters, std::size_t events) {
  constexpr int kBatches = 15;
  constexpr int kScopes = 200;
  std::vector<std::vector<double>> costs(events);
  for (int batch = 0; batch < kBatches; ++batch) {
    Accountant accountant(counters, events, 1);
    Listener* listener = &accountant;
    asm volatile("" : "+r"(listener));  // the calls must stay indirect, as they are in measured code
    const HookProbe probe(*listener);
    accountant.start();
    for (int i = 0; i < kScopes; ++i) const auto scope = probe.scope(1);
    for (std::size_t i = 0; i < events; ++i) {
      const long long sum = accountant.accounts[0][0].sums[i] + accountant.accounts[1][0].sums[i];
      costs[i].push_back(static_cast<double>(sum) / (2 * kScopes));
    }
  }
  std::vector<double> result(events);
  std::transform(costs.begin(), costs.end(), result.begin(), median);
  return result;
}

class EntryCounter final : public Listener {
 public:
  void changing_phase(std::uint32_t next) override {
    if (next >= kMaxPhases) throw std::out_of_range("a scope names a phase of 8 or more");
    entries[next][lane] += next != phase ? 1 : 0;
  }
  void starting_item(std::uint32_t next_lane) override {
    if (next_lane >= kLanes) throw std::out_of_range("a lane must be 0 or 1");
    if (next_lane != lane) ++entries[phase][next_lane];
  }

  PerPhase<std::uint64_t> entries{};
};

}  // namespace

std::unique_ptr<Counters> open_clock() { return std::make_unique<CycleClock>(); }

// The median ignores a trial that was interrupted between the two clocks.
double ns_per_clock_tick() {
  static const double ratio = [] {
    CycleClock clock;
    std::vector<double> ratios(5);
    for (double& trial : ratios) {
      Values first{};
      Values last{};
      const auto start = Clock::now();
      clock.read(first);
      double seconds = 0;
      while (seconds < 2e-4) seconds = seconds_since(start);
      clock.read(last);
      trial = seconds * 1e9 / static_cast<double>(last[0] - first[0]);
    }
    return median(ratios);
  }();
  return ratio;
}

void split_exactly(const std::vector<Metric*>& metrics, Counters& counters, const Replay& replay,
                   const ProfileOptions& options, double seconds, double unit) {
  constexpr double kPoolingSeconds = 0.1;
  constexpr std::size_t kMostPasses = 1000;
  const std::vector<double> empty_cost = calibrate(counters, metrics.size());
  Accountant accountant(counters, metrics.size(), options.exact_every);
  std::vector<double> pass_seconds;
  std::vector<PerPhase<Accountant::Account>> passes;
  const auto start = Clock::now();
  do {
    start_afresh();
    replay.hooked(HookProbe(accountant), [&](const std::function<void()>& work) {
      const auto pass_start = Clock::now();
      accountant.accounts = {};
      accountant.lane = 0;
      accountant.start();
      work();
      accountant.stop();
      pass_seconds.push_back(seconds_since(pass_start));
      passes.push_back(accountant.accounts);
    });
  } while (seconds_since(start) < kPoolingSeconds && passes.size() < kMostPasses);

  // A pass that lost its CPU for a while has charged all of the wait to one phase.
  const double slowest_kept = 1.2 * median(pass_seconds);
  for (std::size_t pass = passes.size(); pass-- > 0;) {
    if (pass_seconds[pass] > slowest_kept) passes.erase(passes.begin() + static_cast<std::ptrdiff_t>(pass));
  }

  for (std::size_t i = 0; i < metrics.size(); ++i) {
    if (!metrics[i]->total) continue;
    PerPhase<double> amounts{};
    double sum = 0;
    for (std::uint32_t phase = 0; phase < kMaxPhases; ++phase) {
      for (std::uint32_t lane = 0; lane < kLanes; ++lane) {
        double amount = 0;
        for (const auto& accounts : passes) {
          amount += accounts[phase][lane].sums[i] - empty_cost[i] * accounts[phase][lane].stretches;
        }
        // Below the method's resolution, and with derived events, the difference can be negative.
        sum += amounts[phase][lane] = std::max(0.0, amount);
      }
    }
    set_shares(*metrics[i], amounts);
    metrics[i]->overhead = median(pass_seconds) / seconds - 1;
    if (*metrics[i]->total > 0) {
      metrics[i]->coverage = sum * unit * options.exact_every / (*metrics[i]->total * passes.size());
    }
  }
}

PerPhase<std::uint64_t> count_entries(const Replay& replay) {
  EntryCounter counter;
  int calls = 0;
  PerPhase<std::uint64_t> entries{};
  replay.hooked(HookProbe(counter), [&](const std::function<void()>& work) {
    counter.entries = {};
    counter.lane = 0;
    work();
    entries = counter.entries;
    ++calls;
  });
  if (calls != 1) throw std::logic_error("a pass must call `measure` exactly once");
  return entries;
}

}  // namespace dynlab::detail

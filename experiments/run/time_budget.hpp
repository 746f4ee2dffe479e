// The time limit, which all native passes of a run share.
#pragma once

#include <chrono>
#include <ctime>
#include <functional>
#include <optional>
#include <span>

#include <dynlab/detail/variant.hpp>

namespace dynlab::detail {

class TimeBudget {
 public:
  explicit TimeBudget(std::optional<double> limit = {}) : limit_(limit) {}

  /// Time is spent only while one of these lives, since other runs' passes come in between.
  class Spending {
   public:
    explicit Spending(TimeBudget& budget);
    ~Spending();
    Spending(const Spending&) = delete;
    Spending& operator=(const Spending&) = delete;

   private:
    static int hang_signal();
    void on_timer();

    TimeBudget& budget_;
    std::optional<timer_t> watchdog_;
    bool overdue_ = false;
  };

  bool is_limited() const { return limit_.has_value(); }
  double spent() const;
  /// Infinite without a limit.
  double left() const;

  /// Throws OutOfTime if a pass could not end in time.
  void begin_pass() const;
  /// A whole pass took so long.
  void learn(double pass_seconds);

  /// Is called in a signal handler if the algorithm holds on to the thread long past the limit. It must not
  /// return.
  std::function<void()> on_hang;

 private:
  std::optional<double> limit_;
  double spent_ = 0;
  std::optional<double> shortest_pass_;
  std::optional<std::chrono::steady_clock::time_point> since_;
};

/// Gives an algorithm its updates, and looks at the clock in between if there is a limit.
class Feeder {
 public:
  Feeder(AnyAlgorithm& algorithm, std::span<const Update> updates, std::size_t lookahead,
         const TimeBudget* budget)
      : algorithm_(algorithm), updates_(updates), lookahead_(lookahead), budget_(budget) {}

  /// False if the time was up first.
  bool advance_to(std::size_t end);
  /// Throws OutOfTime instead.
  void reach(std::size_t end);
  /// Reaches the end of the warm-up, and settles, so that none of its work is left for the timed updates.
  void warm_up(std::size_t end);
  std::size_t applied() const { return applied_; }

 private:
  AnyAlgorithm& algorithm_;
  std::span<const Update> updates_;
  std::size_t lookahead_;
  const TimeBudget* budget_;
  std::size_t applied_ = 0;
  std::size_t batch_ = 1;
};

}  // namespace dynlab::detail

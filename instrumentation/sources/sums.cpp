// Some CPUs count a metric only in parts. Each part takes a counter of the group.
#include <algorithm>
#include <array>
#include <sstream>

#include "instrumentation/sources/event_table.hpp"
#include "instrumentation/sources/source.hpp"

namespace dynlab::detail {
namespace {

std::vector<std::string> terms_of(const std::string& event) {
  std::istringstream sum(event);
  std::vector<std::string> terms;
  for (std::string term; std::getline(sum, term, '+');) terms.push_back(term);
  return std::all_of(terms.begin(), terms.end(), is_raw_event) && !terms.empty() ? terms : std::vector{event};
}

class SummedCounters final : public Counters {
 public:
  SummedCounters(std::unique_ptr<Counters> terms, std::vector<std::size_t> event_of_term)
      : terms_(std::move(terms)), event_of_term_(std::move(event_of_term)) {}

  void read(std::span<long long> values) override {
    std::array<long long, kMaxGroupSize> counts{};
    terms_->read(counts);
    std::fill_n(values.begin(), event_of_term_.back() + 1, 0);
    for (std::size_t term = 0; term < event_of_term_.size(); ++term)
      values[event_of_term_[term]] += counts[term];
  }

 private:
  std::unique_ptr<Counters> terms_;
  std::vector<std::size_t> event_of_term_;
};

class SourceWithSums final : public Source {
 public:
  explicit SourceWithSums(std::shared_ptr<const Source> source) : source_(std::move(source)) {}

  bool takes(const std::string& event) const override { return source_->takes(terms_of(event)[0]); }
  std::string native_name(const std::string& event) const override { return source_->native_name(event); }

  std::unique_ptr<Counters> open(const std::vector<std::string>& events, Sampling sampling) const override {
    std::vector<std::string> terms;
    std::vector<std::size_t> event_of_term;
    for (std::size_t event = 0; event < events.size(); ++event) {
      for (const std::string& term : terms_of(events[event])) terms.push_back(term);
      event_of_term.resize(terms.size(), event);
    }
    if (terms.size() == events.size()) return source_->open(events, sampling);
    if (sampling.period != 0) throw Unavailable("a sum of events cannot be sampled");
    if (terms.size() > kMaxGroupSize) throw Unavailable("too many events for one group");
    return std::make_unique<SummedCounters>(source_->open(terms), std::move(event_of_term));
  }

 private:
  std::shared_ptr<const Source> source_;
};

}  // namespace

std::shared_ptr<const Source> with_sums(std::shared_ptr<const Source> source) {
  return std::make_shared<const SourceWithSums>(std::move(source));
}

}  // namespace dynlab::detail

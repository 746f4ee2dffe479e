// The rows of the tables that `run` and `profile` print.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "experiments/run/record.hpp"

namespace dynlab::detail {

using Cells = std::vector<std::string>;
using Figure = std::optional<double>;

/// The repeats of one variant. A path is a JSON pointer.
struct Row {
  const Variant* variant;
  std::vector<const Json*> records;

  const Json* first_failure() const;
  /// The first value that is there.
  Json at(const std::string& path) const;
  /// Of times and profiles, those of disturbed repeats count only if there are no others.
  std::vector<double> values(const std::string& path) const;
  Figure middle(const std::string& path) const;
  bool disturbed() const;
  /// Whether the time limit left page faults in a time that was to be without.
  bool has_stray_faults() const;
  /// The last cell of a line with times: what is wrong with them, or which are left out.
  std::string mark() const;
  /// Without the warm-up's, so that it covers the same updates as the time beside it.
  Figure timed_work(const std::string& counter) const;
  Cells start() const { return {variant->name(), variant->layout}; }
};

/// A name as a step of a path.
std::string escaped(const std::string& name);

std::string shown(Figure figure, double divisor = 1);
std::string shown_count(Figure figure);

/// Prints a title and a table with one line per finished row.
void print_section(const std::string& title, const std::vector<Row>& rows, const Cells& header,
                   const std::function<void(const Row&, Cells&)>& fill, bool show_failures = false);

}  // namespace dynlab::detail

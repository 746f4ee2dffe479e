// The names in a header, the cells under them, and the roles that they have been given so far.
#pragma once

#include <cstddef>
#include <vector>

#include "experiments/input/table/columns.hpp"
#include "experiments/input/table/survey.hpp"

namespace dynlab::detail {

class NamedColumns {
 public:
  NamedColumns(const Fields& header, const Survey& survey)
      : names_(header.begin(), header.end()), survey_(survey) {}

 protected:
  using Places = std::vector<std::size_t>;

  template <class... Meanings>
  bool means(std::size_t column, Meanings... any_of) const {
    return names_[column].means(any_of...);
  }

  /// Of the columns that have no role yet.
  template <class Test>
  Places places(Test test) const {
    Places found;
    for (std::size_t i = 0; i < names_.size(); ++i) {
      if (!columns_.uses(i) && test(i)) found.push_back(i);
    }
    return found;
  }

  template <class Test>
  std::size_t first(Test test) const {
    const Places found = places(test);
    return found.empty() ? kNoColumn : found[0];
  }

  template <class Test>
  void assign_first(Role role, Test test) {
    columns_.assign(role, first(test));
  }

  std::vector<ColumnName> names_;
  const Survey& survey_;
  Columns columns_;
};

}  // namespace dynlab::detail

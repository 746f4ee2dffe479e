// A column of few values, which holds operations or may. Only the whole column shows which.
#pragma once

#include <dynlab/detail/edge_set.hpp>

#include "experiments/input/table/table.hpp"

namespace dynlab::detail {

class FewValues {
 public:
  static constexpr std::size_t kMost = 16;

  FewValues(std::size_t place, const EdgeTable& table)
      : column(place), inverted_(place < table.width && table.survey[place].name.ends_with("deleted")) {}

  /// Of a column that must hold operations.
  bool deletes(std::string_view cell, const EdgeTable& table) {
    const std::size_t value = find(cell);
    const auto operation = value < kMost ? meanings_[value] : operation_named(cell);
    if (operation) return operation->deletes;
    table.lines.fail(
        "{} in {} is no operation; write add and remove, + and - or 1 and 0, or use {} to ignore that column",
        quote(cell), table.describe(column), table.columns.with(Role::skip, column).option());
  }

  /// The cell of the next row, in a column that may hold them.
  void watch(std::string_view cell) {
    if (!too_many_) rows_.push_back(find(cell));
  }

  /// Labels and signs fall on any edge, while a deletion undoes an insertion of its own edge. Marks the
  /// deletions in `updates` and returns true if that leaves one reading, and raises a doubt if it leaves two.
  bool settle(std::vector<Update>& updates, EdgeTable& table) const {
    // Of two unknown words, the later one is not read, but may be a deletion.
    const auto is_deletion = [&](std::size_t value) {
      return meanings_[value]
                 ? meanings_[value]->deletes
                 : values_.size() == 2 && value == 1 && !is_real(values_[1]) && !values_[1].empty();
    };
    const auto has = [&](const char* value) { return std::ranges::count(values_, value) > 0; };
    if (too_many_ || (has("0") && has("-1"))) return false;  // the results of games
    const auto first = std::ranges::find_if(rows_, is_deletion);
    const std::size_t others = std::ranges::count_if(rows_, [&](auto value) { return !meanings_[value]; });
    if (first == rows_.end() ||
        (10 * others > rows_.size() && (values_.size() > 2 || is_real(values_[*first]))))
      return false;
    const double share = share_undone(updates, is_deletion);
    const std::string& word = values_[*first];
    const Column& cells = table.survey[column];
    const bool signs = word.starts_with('-') &&
                       (column == table.columns[Role::weight] || (table.names.empty() && column == 2));
    const bool announced = cells.is(Word::action) || (signs && table.weights == Weights::none);
    if (share >= 0.9 && others == 0 &&
        (announced || (meanings_[*first]->spelling != Spelling::number && !cells.is(Word::weight)))) {
      for (std::size_t i = 0; i < updates.size(); ++i) {
        if (is_deletion(rows_[i])) updates[i] = Update::erase(updates[i].u(), updates[i].v());
      }
      return true;
    }
    const std::string way = others > 0 ? "write add and remove"
                            : signs    ? "use --signs deletions"
                                       : "use " + table.columns.with(Role::op, column).option();
    if (share >= (meanings_[*first] ? 0.5 : 0.9))
      table.doubt("{} in {} may be a deletion; {} if it is", quote(word), table.describe(column), way);
    return false;
  }

  std::size_t column;

 private:
  std::size_t find(std::string_view cell) {
    const std::size_t value = std::ranges::find(values_, cell) - values_.begin();
    if (value < values_.size()) return value;
    too_many_ = value == kMost;
    if (too_many_) return value;
    values_.emplace_back(cell);
    auto& meaning = meanings_.emplace_back(operation_named(cell));
    if (meaning && inverted_ && meaning->spelling == Spelling::number) meaning->deletes = !meaning->deletes;
    return value;
  }

  // Of the first edges with a marked row, the share that has at least as many other rows.
  template <class Test>
  double share_undone(const std::vector<Update>& updates, Test is_marked) const {
    constexpr std::size_t kEdgesTested = 1000;  // their table stays in the cache
    HashMap<std::int64_t> balances;
    balances.resize(8 * kEdgesTested);
    for (std::size_t i = 0; i < updates.size() && balances.size() < kEdgesTested; ++i) {
      if (is_marked(rows_[i])) balances[edge_key(updates[i].u(), updates[i].v())] = 0;
    }
    for (std::size_t i = 0; i < updates.size(); ++i) {
      const auto found = balances.find(edge_key(updates[i].u(), updates[i].v()));
      if (found != balances.end()) found->second += is_marked(rows_[i]) ? -1 : 1;
    }
    const auto is_undone = [&](const auto& edge) { return edge.second >= 0; };
    return 1.0 * std::count_if(balances.begin(), balances.end(), is_undone) / balances.size();
  }

  bool inverted_;  // under `deleted`, the 1 deletes
  Cells values_;
  std::vector<std::optional<Operation>> meanings_;
  std::vector<std::uint8_t> rows_;  // the place of each among `values_`
  bool too_many_ = false;
};

}  // namespace dynlab::detail

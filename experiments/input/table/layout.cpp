#include "experiments/input/table/layout.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "experiments/input/table/doubt.hpp"
#include "experiments/input/table/guess.hpp"
#include "experiments/input/table/header.hpp"
#include "experiments/input/table/header_notes.hpp"

namespace dynlab::detail {
namespace {

constexpr std::size_t kMostSuspects = 4;

class LayoutChooser {
 public:
  LayoutChooser(TableStart table, const Comments& comments, const ReadOptions& options, const Lines& lines,
                std::vector<std::string>& notes)
      : table_(std::move(table)),
        survey_(table_.rows),
        comments_(comments),
        options_(options),
        lines_(lines),
        notes_(notes) {}

  Layout choose() {
    name_clocks();
    shape_.separator = table_.separator;
    shape_.header_row.assign(table_.header_row.begin(), table_.header_row.end());
    shape_.usual_width = std::max(table_.names.size(), table_.rows[0].size());
    if (told()) {
      by_option();
    } else if (!table_.names.empty()) {
      by_name();
    } else {
      by_content();
    }
    weigh_signs_option();
    find_operations();
    weigh_end();
    if (!told() && !table_.names.empty()) {
      for (const std::string& text : notes_on_header(table_, columns_, survey_)) note(text);
    }
    advise_on_interval();
    refuse_options_without_column();
    list_suspects();
    return finish();
  }

 private:
  bool told() const { return !options_.columns.empty(); }
  void note(std::string_view text) { notes_.push_back(lines_.locate(0, text)); }

  // Between blanks, one name stands over a date and its time of day.
  void name_clocks() {
    Fields& names = table_.names;
    for (std::size_t i = 0; table_.separator == ' ' && i < names.size() && names.size() < survey_.narrowest();
         ++i) {
      if (survey_[i].dates && survey_[i + 1].clocks) names.insert(names.begin() + i + 1, "time of day");
    }
  }

  void by_option() {
    columns_ = columns_from_option(options_.columns);
    trust_ = Trust::told;
    shape_.min_width = columns_.needed();
    shape_.max_width = kMaxFields;
  }

  void by_name() {
    const Fields& names = table_.names;
    const auto named = columns_from_header(names, survey_);
    if (!named) lines_.fail("the header row names no two columns of vertices; name them with --columns");
    columns_ = named.value_or(Columns());
    // A comment that names only the ends leaves the usual reading of four columns as it is.
    if (table_.header_row.empty() && !names_both_ends(names) && names.size() == 4 && columns_.needed() <= 3 &&
        !columns_.has(Role::time) && !survey_[3].text &&
        !ColumnName(names[3]).means(Meaning::weight, Meaning::sign, Meaning::operation, Meaning::category) &&
        ends_come_first()) {
      columns_.assign(Role::time, 3);
      if (!columns_.uses(2)) columns_.assign(Role::weight, 2);
    }
    // The 1 and 0 under `action` may as well say whether someone clicked.
    const std::size_t op = columns_[Role::op];
    trust_ = survey_[op].numbers && ColumnName(table_.name_of(op)).means(Meaning::category) ? Trust::guessed
                                                                                            : Trust::named;
    shape_.min_width = columns_.needed();
    shape_.max_width = names.size();
    if (survey_.narrowest() <= names.size()) return;
    if (survey_.widest() == names.size() + 1 && survey_[0].counts_rows) {
      Columns shifted;
      for (std::size_t i = 0; i < names.size(); ++i) shifted.assign(columns_.role_of(i), i + 1);
      lines_.fail(
          fmt::format("the rows have one column more than the header; if the first numbers them, use {}, and "
                      "otherwise {}",
                      shifted.option(), columns_.option()));
    }
    // A last name may stand for a whole list of features.
    if (survey_.widest() > names.size() + 1 && !columns_.uses(names.size() - 1))
      shape_.max_width = kMaxFields;
  }

  bool ends_come_first() const { return std::max(columns_[Role::u], columns_[Role::v]) == 1; }

  void by_content() {
    const std::size_t width = std::max(table_.rows[0].size(), std::min(table_.first_cells, survey_.widest()));
    const Expected expected{comments_.weights == Weights::dynamic || !options_.signs.empty(),
                            options_.expire.has_value()};
    const Guess guess =
        table_.konect ? columns_by_position(width, expected) : guess_columns(survey_, width, expected);
    if (guess.unreadable) lines_.fail_at(0, guess.note);
    columns_ = guess.columns;
    likelier_ = guess.likelier;
    guess_note_ = guess.note;
    layout_.unusual = guess.unusual;
    shape_.usual_width = width;
    shape_.min_width = guess.width - (guess.free_text ? 1 : 0);
    shape_.max_width = guess.free_text ? kMaxFields : guess.width;
    if (likelier_.has(Role::u)) shape_.advice += fmt::format(", as in {}", likelier_.option());
    const auto is_wider = [&](const Fields& row) { return row.size() > width; };
    if (all_whole(table_.rows[0]) && std::all_of(table_.rows.begin() + 1, table_.rows.end(), is_wider) &&
        table_.rows.size() > 1) {
      shape_.advice = "if the first row is the graph's size, put '%' before it";
    }
    if (const auto named = columns_from_header(table_.possible_names, survey_);
        named && !agrees_with(*named)) {
      likelier_ = *named;
      guess_note_ =
          fmt::format("the comment {} is not taken for a header; if it names the columns, use {}",
                      quote(fmt::format("{}", fmt::join(table_.possible_names, " "))), likelier_.option());
    }
  }

  bool agrees_with(const Columns& named) const {
    const auto roles = {Role::u, Role::v, Role::op, Role::time, Role::end};
    return std::all_of(roles.begin(), roles.end(),
                       [&](Role role) { return !named.has(role) || named[role] == columns_[role]; });
  }

  // `--signs` speaks of a column of signs or weights, under whatever name.
  void weigh_signs_option() {
    if (options_.signs.empty() || !columns_.has(Role::op) || columns_[Role::weight] < columns_[Role::op])
      return;
    const ColumnSurvey& cells = survey_[columns_[Role::op]];
    const bool signs = cells.operations
                           ? cells.spelling == Spelling::sign || (cells.numbers && !cells.has("0"))
                           : cells.numbers;
    if (signs || options_.signs == "weights") columns_.assign(Role::weight, columns_[Role::op]);
  }

  // Words and letters speak for themselves, and so do bare signs where no weight is expected.
  void find_operations() {
    if (told() || table_.konect || columns_.has(Role::op) || options_.signs == "weights") return;
    const bool weight_expected =
        !table_.names.empty() || !options_.signs.empty() || comments_.weights != Weights::unstated;
    for (std::size_t i = 0; i < std::min(survey_.widest(), shape_.usual_width); ++i) {
      const ColumnSurvey& cells = survey_[i];
      const bool signs = cells.spelling == Spelling::sign;
      if (!cells.spelled_operations() || !cells.insertions ||
          (signs && comments_.weights == Weights::weighted))
        continue;
      if (columns_.uses(i) && (columns_[Role::weight] != i || (signs && weight_expected))) continue;
      if (columns_.has(Role::end) && cells.spelling != Spelling::word) continue;
      if (!columns_.has(Role::op) || cells.spelling > survey_[columns_[Role::op]].spelling)
        columns_.assign(Role::op, i);
    }
    trust_ = Trust::guessed;
    if (columns_.has(Role::op) && table_.names.empty() && !likelier_.has(Role::u)) {
      guess_note_.clear();
      layout_.unusual = true;
    }
  }

  // Only one thing can say when an edge is deleted.
  void weigh_end() {
    if (!columns_.has(Role::end)) return;
    const char* rival = options_.expire                 ? "--expire"
                        : options_.signs == "deletions" ? "--signs deletions"
                        : columns_.has(Role::op)        ? "the column of operations"
                                                        : nullptr;
    if (rival == nullptr) return;
    if (told())
      lines_.fail_at(
          0, fmt::format("{} and the end in --columns both say when an edge is deleted; give one of them",
                         rival));
    note(fmt::format("the ends in {} are ignored, since {} says when an edge is deleted",
                     table_.describe(columns_[Role::end]), rival));
    columns_.drop(Role::end);
    columns_.drop(Role::end_clock);
  }

  void advise_on_interval() {
    if (told() || table_.konect || likelier_.has(Role::u) || options_.expire || !options_.signs.empty())
      return;
    const auto likelier = with_interval(columns_, survey_);
    if (!likelier) return;
    note(fmt::format("if {} and {} are when an edge starts and ends, use {}",
                     table_.describe((*likelier)[Role::time]), table_.describe((*likelier)[Role::end]),
                     likelier->option()));
  }

  // The list that also has `role`, in the first unused column that passes the test.
  template <class Test>
  std::string advice(Role role, Test test) const {
    if (likelier_.has(role)) return likelier_.option();
    const Columns& base = likelier_.has(Role::u) ? likelier_ : columns_;
    for (std::size_t i = 0; i < survey_.widest(); ++i) {
      if (!base.uses(i) && test(survey_[i]) && !ColumnName(table_.name_of(i)).means(Meaning::index))
        return (role == Role::time ? with_times_in(i, base, survey_) : base.with(role, i)).option();
    }
    return base.with(role, base.needed()).option();
  }

  void refuse_options_without_column() const {
    const char* timed = options_.expire                ? "--expire"
                        : !options_.time_unit.empty()  ? "--time-unit"
                        : !options_.date_order.empty() ? "--date-order"
                                                       : nullptr;
    if (timed != nullptr && !columns_.has(Role::time)) {
      lines_.fail_at(0, fmt::format("{} needs times; if a column holds them, name it, as in {}", timed,
                                    advice(Role::time, [](const ColumnSurvey& cells) {
                                      return cells.times() && !cells.operations;
                                    })));
    }
    if (!options_.signs.empty() && !columns_.has(Role::weight) && !columns_.has(Role::op)) {
      lines_.fail_at(
          0, fmt::format("--signs needs a column of signs; if there is one, name it, as in {}",
                         advice(Role::weight, [](const ColumnSurvey& cells) { return cells.operations; })));
    }
  }

  void list_suspects() {
    if (const std::size_t op = columns_[Role::op]; op != kNoColumn) {
      layout_.suspects.push_back(
          {op, trust_, table_.describe(op), columns_.option(), columns_.with(Role::skip, op).option()});
      if (trust_ != Trust::guessed) return;
    }
    if (options_.signs == "weights") return;
    for (std::size_t i = 0; i < survey_.widest() && layout_.suspects.size() < kMostSuspects; ++i) {
      if (survey_[i].operations) watch(i);
    }
    for (std::size_t i = 0; i < survey_.widest() && layout_.suspects.size() < kMostSuspects; ++i) {
      if (!survey_[i].operations && survey_[i].two_words() && !columns_.uses(i)) watch(i);
    }
  }

  // The advice is the list of columns under which this one would be the operations.
  void watch(std::size_t column) {
    const Role role = columns_.role_of(column);
    const bool by_position = !told() && table_.names.empty();
    const bool may_be_misplaced = by_position && !table_.konect && shape_.usual_width > 2;
    if (ColumnName(table_.name_of(column)).means(Meaning::gone)) return;
    if (by_position && column > 1 && comments_.weights == Weights::weighted) return;
    Columns instead = columns_.with(Role::op, column);
    instead.drop(Role::end);
    instead.drop(Role::end_clock);
    if (may_be_misplaced && role == Role::u && column == 0) {
      instead = {Role::op, Role::u, Role::v, columns_[Role::time] == 3 ? Role::time : Role::skip};
    } else if (may_be_misplaced && role == Role::time && !likelier_.has(Role::op)) {
      instead = {Role::u, Role::v, Role::time, Role::op};
    } else if (role != Role::skip) {
      return;
    }
    const bool signs =
        by_position && column == 2 && shape_.usual_width == 3 && survey_[2].numbers && !survey_[2].has("0");
    layout_.suspects.push_back({column, role == Role::u ? Trust::vertices : Trust::watched,
                                table_.describe(column),
                                instead.option() + (signs ? " or --signs deletions" : "")});
  }

  void note_signed_ids() {
    const Fields& ids = survey_[columns_[Role::u]].cells;
    const auto is_signed = [](std::string_view id) { return id[0] == '+' || id[0] == '-'; };
    if (ids.empty() || ids[0][0] != '+' || !std::all_of(ids.begin(), ids.end(), is_signed)) return;
    note(fmt::format(
        "the sign of {} is read as part of the id; if it is an operation, give it a column of its own",
        quote(ids[0])));
  }

  Layout finish() {
    if (!guess_note_.empty()) note(guess_note_);
    note_signed_ids();
    shape_.starts_with_text = !columns_.uses(0) && survey_[0].text;
    layout_.shape = shape_;
    layout_.columns = columns_;
    layout_.names.assign(table_.names.begin(), table_.names.end());
    const bool ends_in_text = shape_.min_width < shape_.usual_width && table_.names.empty() && !told();
    layout_.names.resize(
        std::max(columns_.needed(), ends_in_text ? shape_.min_width + 1 : shape_.usual_width));
    const std::size_t weight = columns_[Role::weight];
    layout_.weights_are_named = !told() && ColumnName(table_.name_of(weight)).means(Meaning::weight);
    const auto is_larger = [](std::string_view cell) { return std::abs(to_real(cell).value_or(1)) != 1; };
    layout_.weights_may_be_signs =
        std::none_of(survey_[weight].cells.begin(), survey_[weight].cells.end(), is_larger) &&
        (!survey_[weight].text || survey_[weight].operations);
    return std::move(layout_);
  }

  TableStart table_;
  Survey survey_;
  const Comments& comments_;
  const ReadOptions& options_;
  const Lines& lines_;
  std::vector<std::string>& notes_;

  Layout layout_;
  RowShape shape_;
  Columns columns_;
  Columns likelier_;
  Trust trust_ = Trust::named;
  std::string guess_note_;
};

}  // namespace

Layout choose_layout(TableStart table, const Comments& comments, const ReadOptions& options,
                     const Lines& lines, std::vector<std::string>& notes) {
  return LayoutChooser(std::move(table), comments, options, lines, notes).choose();
}

}  // namespace dynlab::detail

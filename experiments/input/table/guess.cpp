#include "experiments/input/table/guess.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "experiments/input/table/attributes.hpp"
#include "experiments/input/table/doubt.hpp"

namespace dynlab::detail {
namespace {

constexpr std::string_view kThirdIgnored = "the third column is ignored";

class Guesser {
 public:
  Guesser(const Survey& survey, std::size_t width, Expected expected)
      : survey_(survey), width_(width), expected_(expected) {}

  Guess guess() {
    const std::size_t rest = read_ends();
    if (rest == 2 && has_usual_shape()) return usual();
    guess_.width = width_;
    read_rest(rest);
    const bool plain = guess_.columns.needed() == 2;
    if (const auto doubt = rest == 2 ? doubt_ends(survey_) : std::nullopt) {
      guess_.unreadable = true;
      guess_.note = fmt::format(
          "the first two columns would be the ends, but {}; if that is so, use {}, and otherwise {}",
          doubt->appearance, doubt->likelier.option(), guess_.columns.option());
    } else if (plain && guess_.width == 3) {
      guess_.note = kThirdIgnored;
    } else {
      guess_.unusual = true;
      if (const auto likelier = with_times_before_ends(guess_.columns, survey_)) {
        guess_.likelier = *likelier;
        guess_.note =
            fmt::format("column {} is read as vertices, but looks like times; if that is so, use {}",
                        guess_.columns[Role::u] + 1, likelier->option());
      }
    }
    return guess_;
  }

 private:
  // Dates and operations may stand before and between the ends. Returns the first column after them.
  std::size_t read_ends() {
    Columns& columns = guess_.columns = {};
    std::size_t at = 0;
    const auto take = [&](Role role) { columns.assign(role, at++); };
    const auto spare = [&](std::size_t count) { return at + count + 2 <= width_; };
    const auto take_time = [&] {
      if (columns.has(Role::time) || !spare(1)) return;
      if (survey_[at].dates && (!survey_[at + 1].dates || spare(2))) {
        take(Role::time);
        if (spare(1) && survey_[at].clocks) take(Role::clock);
        if (spare(1) && survey_[at].dates && !columns.has(Role::op)) take(Role::end);
      } else if (spare(2) && is_surely_time(survey_[at]) && is_operation(at + 1, at + 2, at + 3)) {
        take(Role::time);
      }
    };
    take_time();
    const std::size_t next = at + (spare(2) && survey_[at + 1].dates ? 2 : 1);
    if (spare(1) && !columns.has(Role::end) && is_operation(at, next, next + 1)) {
      take(Role::op);
      take_time();
      if (!columns.has(Role::time) && spare(1) && survey_[at].epochs && !survey_[at + 1].epochs)
        take(Role::time);
    }
    take(Role::u);
    if (at + 2 <= width_ && !columns.has(Role::op) && !columns.has(Role::end) &&
        survey_[at].spelled_operations() && is_operation(at, at - 1, at + 1))
      take(Role::op);
    if (at + 2 <= width_ && !columns.has(Role::time) && survey_[at].dates && survey_[at + 1].could_be_ids() &&
        !survey_[at - 1].dates && survey_[at].cells[0].find(':') != std::string_view::npos)
      take(Role::time);  // a day without its time may be a vertex
    take(Role::v);
    return at;
  }

  // Where a vertex is expected, operations must be beyond doubt.
  bool is_operation(std::size_t column, std::size_t u, std::size_t v) const {
    const ColumnSurvey& cells = survey_[column];
    if (!cells.operations || !cells.insertions) return false;
    if (cells.spelling > Spelling::hint) return true;
    if (cells.spelling == Spelling::number)
      return survey_[u].could_be_ids() && survey_[v].could_be_ids() && !survey_[u].has("-1") &&
             !cells.has("0") && (cells.has("+1") || cells.has("-1"));
    return (survey_[u].wholes && survey_[v].wholes) ||
           (alike(survey_[u], survey_[v]) && deletes_an_earlier_row(column, u, v));
  }

  bool deletes_an_earlier_row(std::size_t column, std::size_t u, std::size_t v) const {
    const Fields& operations = survey_[column].cells;
    if (survey_[u].cells.size() != operations.size() || survey_[v].cells.size() != operations.size())
      return false;
    std::set<std::pair<std::string_view, std::string_view>> present;
    for (std::size_t row = 0; row < operations.size(); ++row) {
      const std::pair edge(survey_[u].cells[row], survey_[v].cells[row]);
      if (!operation_named(operations[row]).value_or(Operation{}).deletes) {
        present.insert(edge);
      } else if (!present.contains(edge)) {
        return false;
      }
    }
    // A third column of few labels repeats by chance.
    return survey_[column].deletions &&
           overlap(survey_[u], survey_[v]) > overlap(survey_[column], survey_[u]);
  }

  static bool is_surely_time(const ColumnSurvey& cells) { return cells.epochs || cells.ascending; }

  bool has_usual_shape() const {
    const auto numeric = [&](std::size_t column) {
      const ColumnSurvey& cells = survey_[column];
      return !cells.dates && (!cells.text || (cells.operations && cells.spelling == Spelling::sign));
    };
    if (width_ == 3) return !survey_[2].text || survey_.widest() == survey_.narrowest();
    if (width_ == 4) return numeric(2) && !survey_[3].text;
    for (std::size_t column = 2; column < survey_.widest(); ++column) {
      if (survey_[column].text || survey_[column].dates) return false;
    }
    return true;
  }

  void read_rest(std::size_t at) {
    Columns& columns = guess_.columns;
    const bool ragged = survey_.widest() != survey_.narrowest();
    const bool whole_ends = survey_[columns[Role::u]].wholes && survey_[columns[Role::v]].wholes;
    for (; at < survey_.widest(); ++at) {
      const ColumnSurvey& cells = survey_[at];
      if (cells.dates && !columns.has(Role::end)) {
        const bool second = columns.has(Role::time);
        if (!second || (survey_[columns[Role::time]].dates && !columns.has(Role::op)))
          columns.assign(second ? Role::end : Role::time, at);
      } else if (cells.clocks && survey_[at - 1].dates && columns.uses(at - 1)) {
        columns.assign(columns[Role::end] == at - 1 ? Role::end_clock : Role::clock, at);
      } else if (cells.text && !cells.operations && ragged && whole_ends) {
        guess_.width = at + 1;
        guess_.free_text = true;
        return;
      } else if (at < width_ && !columns.has(Role::time) && is_surely_time(cells) && !dates_follow(at)) {
        columns.assign(Role::time, at);
      }
    }
  }

  bool dates_follow(std::size_t at) const {
    while (at < survey_.widest() && !survey_[at].dates) ++at;
    return at < survey_.widest();
  }

  Guess usual() {
    Guess guess = columns_by_position(width_, expected_);
    if (width_ < 3) return guess;
    if (const auto doubt = doubt_ends(survey_)) {
      guess.likelier = doubt->likelier;
      if (expected_.times && !guess.likelier.has(Role::time) && survey_[0].counts_rows)
        guess.likelier.assign(Role::time, 0);
      guess.note = doubt->note();
    } else if (width_ == 3 && !guess.columns.has(Role::weight)) {
      advise_on_third(guess);
    } else if (width_ == 4) {
      advise_on_fourth(guess);
    } else if (width_ > 4) {
      for (std::size_t at = width_; at-- > 2;) {
        if (survey_[at].epochs) guess.likelier = guess.columns.with(Role::time, at);
      }
    }
    return guess;
  }

  void advise_on_third(Guess& guess) const {
    const ColumnSurvey& third = survey_[2];
    const bool timed_attributes = !third.cells.empty() && time_attribute(third.cells[0]);
    if (expected_.times && (third.dates || timed_attributes)) {
      guess.columns.assign(Role::time, 2);
      guess.note = "the times are taken from the third column";
    } else if ((third.text && !timed_attributes) || third.operations ||
               (survey_[0].insertions && survey_[0].deletions && survey_[0].operations && !third.epochs &&
                !third.dates)) {
      guess.note = kThirdIgnored;
    } else if (survey_[0].ascending && !third.ascending && !third.epochs && third.wholes) {
      guess.note += ", and if the first does, --columns time,u,v";
    }
  }

  void advise_on_fourth(Guess& guess) const {
    const ColumnSurvey& third = survey_[2];
    const ColumnSurvey& fourth = survey_[3];
    if (fourth.operations && fourth.insertions && !third.operations) {
      guess.likelier = {Role::u, Role::v, Role::time, Role::op};
    } else if (looks_like_interval(third, fourth)) {
      guess.likelier = {Role::u, Role::v, Role::time, Role::end};
    } else if (fourth.numbers && !fourth.epochs &&
               (third.epochs || (third.ascending && !third.operations && !fourth.ascending))) {
      guess.likelier = {Role::u, Role::v, Role::time, Role::weight};
    } else {
      guess.unusual = !is_surely_time(fourth);
      return;
    }
    guess.note =
        fmt::format("the columns are read as u, v, a weight and a time; if the third holds the times, use {}",
                    guess.likelier.option());
  }

  const Survey& survey_;
  std::size_t width_;
  Expected expected_;
  Guess guess_;
};

}  // namespace

Guess columns_by_position(std::size_t width, Expected expected) {
  Guess guess;
  // Too many or too few are an error that the first row reports, with its line number.
  guess.width = std::clamp<std::size_t>(width, 2, 4);
  if (width == 4) guess.columns.assign(Role::time, 3);
  if (width == 4 || (width == 3 && expected.signs)) {
    guess.columns.assign(Role::weight, 2);
  } else if (width == 3) {
    guess.note = fmt::format("{}; if it holds times, use --columns u,v,time", kThirdIgnored);
  }
  return guess;
}

Guess guess_columns(const Survey& survey, std::size_t width, Expected expected) {
  return width < 2 ? columns_by_position(width, expected) : Guesser(survey, width, expected).guess();
}

}  // namespace dynlab::detail

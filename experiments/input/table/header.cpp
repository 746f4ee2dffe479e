#include "experiments/input/table/header.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "experiments/input/table/header_times.hpp"

namespace dynlab::detail {
namespace {

// Comparing names takes quadratic time, and no table has its ends further right.
constexpr std::size_t kColumnsToPair = 32;

using Ends = std::pair<std::size_t, std::size_t>;

class HeaderReader : NamedColumns {
 public:
  HeaderReader(const Fields& header, const Survey& survey) : NamedColumns(header, survey) {}

  std::optional<Columns> read() {
    const auto ends = find_ends();
    if (!ends) return std::nullopt;
    auto [u, v] = *ends;
    if (!means(u, Meaning::source) && (means(v, Meaning::source) || means(u, Meaning::target)))
      std::swap(u, v);
    columns_.assign(Role::u, u);
    columns_.assign(Role::v, v);
    assign_first(Role::op, [&](auto i) { return means(i, Meaning::operation); });
    assign_first(Role::weight, [&](auto i) { return means(i, Meaning::weight, Meaning::sign); });
    columns_ = with_named_times(*this);
    // Whatever its name, a numeric third column before the time may hold the signs of deletions.
    const Fields& third = survey_[2].cells;
    if (!columns_.has(Role::weight) && !columns_.has(Role::op) && columns_[Role::time] == 3 &&
        !columns_.uses(2) && !third.empty() && to_real(third[0])) {
      columns_.assign(Role::weight, 2);
    }
    return columns_;
  }

 private:
  // `from` and `to` may be dates.
  bool may_be(std::size_t i, Meaning end) const {
    return means(i, end) && !(survey_[i].dates && names_.size() > 3);
  }

  bool could_be_end(std::size_t i) const {
    const bool nameless = names_[i].text().empty() && means(i, Meaning::index);
    return means(i, Meaning::source, Meaning::target) ||
           (!nameless && !means(i, Meaning::weight, Meaning::sign, Meaning::operation, Meaning::time));
  }

  bool is_likely_end(std::size_t i) const {
    const ColumnSurvey& cells = survey_[i];
    if (!could_be_end(i) || means(i, Meaning::index) || cells.dates || cells.clocks) return false;
    if (means(i, Meaning::moment, Meaning::period, Meaning::start, Meaning::end) && cells.numbers)
      return false;
    if (cells.spelled_operations() && (cells.spelling > Spelling::hint || means(i, Meaning::category)))
      return false;
    return !numbers_the_rows(i);
  }

  // Such as `index`, or the `action_id` in front of `user_id,target_id`.
  bool numbers_the_rows(std::size_t i) const {
    if (!survey_[i].counts_rows || !survey_[i + 1].could_be_ids() || !survey_[i + 2].could_be_ids())
      return false;
    const auto is_vertex = [&](std::size_t at) {
      return at < names_.size() &&
             means(at, Meaning::source, Meaning::target, Meaning::actor, Meaning::thing);
    };
    return means(i, Meaning::counter) ||
           (names_[i].text().ends_with("id") && !is_vertex(i) && is_vertex(i + 1) && is_vertex(i + 2));
  }

  std::optional<Ends> find_ends() const {
    const auto outright = [&](Meaning end) {
      return first([&](auto i) { return may_be(i, end) && !means(i, Meaning::start, Meaning::end); });
    };
    const Ends named{outright(Meaning::source), outright(Meaning::target)};
    if (named.first != kNoColumn && named.second != kNoColumn) return named;

    const Places likely = places([&](auto i) { return is_likely_end(i); });
    const std::size_t u = first([&](auto i) { return may_be(i, Meaning::source); });
    const std::size_t v = first([&](auto i) { return may_be(i, Meaning::target); });
    const bool both_named = u != kNoColumn && v != kNoColumn;
    if (const auto pair = find_pair(likely, both_named)) return pair;
    // `start` and `end` after two other columns are more likely an interval than an edge.
    if (u != kNoColumn && means(u, Meaning::start) && likely.size() >= 2 && likely[1] < u)
      return Ends{likely[0], likely[1]};
    if (both_named) return Ends{u, v};
    if (const auto ends = complete(std::min(u, v), likely)) return ends;
    if (const auto ends = complete(std::min(u, v), places([&](auto i) { return could_be_end(i); })))
      return ends;
    // With nothing else to be the ends, the `t` of `s,t` is no time.
    const bool letters = names_.size() >= 2 && names_[0].text().size() == 1 && names_[1].text().size() == 1;
    return letters && u == kNoColumn ? std::optional(Ends{0, 1}) : std::nullopt;
  }

  std::optional<Ends> find_pair(const Places& likely, bool start_and_end_would_do) const {
    const std::size_t count = std::min(likely.size(), kColumnsToPair);
    for (std::size_t a = 0; a < count; ++a) {
      for (std::size_t b = a + 1; b < count; ++b) {
        const Pairing strength = pairing(names_[likely[a]], names_[likely[b]]);
        const Pairing least = a >= 2                   ? Pairing::ends
                              : start_and_end_would_do ? Pairing::letters
                                                       : Pairing::alike;
        const ColumnSurvey& one = survey_[likely[a]];
        const ColumnSurvey& other = survey_[likely[b]];
        const bool times = a >= 2 && one.epochs && looks_like_interval(one, other);
        const bool ids = one.could_be_ids() && other.could_be_ids() && !times;
        // Two kinds of vertices in front come before a pair of their features.
        const bool outranked =
            strength != Pairing::ends && is_kind(likely[0]) && (a > 0 || (b > 1 && is_kind(likely[1])));
        if (strength >= least && ids && !outranked) return Ends{likely[a], likely[b]};
      }
      if (a == 1 && is_kind(likely[0]) && is_kind(likely[1])) return Ends{likely[0], likely[1]};
    }
    if (likely.size() < 2) return std::nullopt;
    // The `event` of `visitor_id,event,item_id` says what was done.
    if (likely.size() > 2 && is_kind(likely[0]) && means(likely[1], Meaning::category) &&
        are_few_words(survey_[likely[1]]) && is_kind(likely[2]) && survey_[likely[2]].wholes)
      return Ends{likely[0], likely[2]};
    if (is_kind(likely[0]))
      return means(likely[1], Meaning::node) && !start_and_end_would_do
                 ? std::optional(Ends{likely[0], likely[1]})
                 : std::nullopt;
    // The first column may be the edge's own id.
    if (likely.size() > 2 && is_kind(likely[1]) && is_kind(likely[2]) &&
        names_[likely[0]].text().ends_with("id"))
      return Ends{likely[1], likely[2]};
    const auto actor =
        std::find_if(likely.begin(), likely.end(), [&](auto i) { return means(i, Meaning::actor); });
    const auto thing =
        std::find_if(likely.begin(), likely.end(), [&](auto i) { return means(i, Meaning::thing); });
    if (actor == likely.end() || thing == likely.end()) return std::nullopt;
    return Ends(std::minmax(*actor, *thing));
  }

  static bool are_few_words(const ColumnSurvey& column) {
    const auto is_word = [](auto cell) { return std::none_of(cell.begin(), cell.end(), is_digit); };
    return column.distinct <= 5 && std::all_of(column.cells.begin(), column.cells.end(), is_word);
  }

  bool is_kind(std::size_t i) const { return means(i, Meaning::actor, Meaning::thing); }

  static std::optional<Ends> complete(std::size_t named, Places others) {
    std::erase(others, named);
    if (named != kNoColumn) others.insert(others.begin(), named);
    if (others.size() < 2) return std::nullopt;
    return Ends{others[0], others[1]};
  }
};

}  // namespace

bool names_both_ends(const Fields& row) {
  if (has_number(row)) return false;
  const std::vector<ColumnName> names(row.begin(), row.end());
  const auto has = [&](Meaning end) {
    return std::any_of(names.begin(), names.end(), [&](const ColumnName& name) { return name.means(end); });
  };
  return has(Meaning::source) && has(Meaning::target);
}

Pairing suggests_ends(const Fields& row) {
  if (names_both_ends(row)) return Pairing::ends;
  if (has_number(row)) return Pairing::none;
  const std::vector<ColumnName> names(row.begin(), row.begin() + std::min(row.size(), kColumnsToPair));
  Pairing best = Pairing::none;
  for (const ColumnName& one : names) {
    for (const ColumnName& other : names) {
      if (one.means(Meaning::actor) && other.means(Meaning::thing)) return Pairing::ends;
      if (&one < &other) best = std::max(best, pairing(one, other));
    }
  }
  return best;
}

std::optional<Columns> columns_from_header(const Fields& header, const Survey& survey) {
  return HeaderReader(header, survey).read();
}

bool names_two_kinds(std::string_view u, std::string_view v) {
  const ColumnName left(u);
  const ColumnName right(v);
  const auto both = [&](auto... meanings) { return left.means(meanings...) && right.means(meanings...); };
  if (both(Meaning::source, Meaning::target) || both(Meaning::actor) || pairing(left, right) != Pairing::none)
    return false;
  if (left.text().ends_with(right.text()) || right.text().ends_with(left.text())) return false;
  return left.means(Meaning::thing) || right.means(Meaning::thing) ||
         (left.text().ends_with("id") && right.text().ends_with("id"));
}

}  // namespace dynlab::detail

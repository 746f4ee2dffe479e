#include "experiments/input/table/expiry.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include <dynlab/detail/edge_set.hpp>

#include "experiments/core/text.hpp"
#include "experiments/input/limits.hpp"
#include "experiments/input/number_map.hpp"
#include "experiments/input/table/date.hpp"

namespace dynlab::detail {
namespace {

long double number_of(Nanoseconds time) { return static_cast<long double>(time) / kNanosecondsPerSecond; }

std::optional<Nanoseconds> unpacked(Nanoseconds time) {
  if (time < 0 || time % kNanosecondsPerSecond != 0) return std::nullopt;
  return unpack_date(static_cast<std::uint64_t>(time / kNanosecondsPerSecond));
}

bool holds_packed_dates(const Timeline& timeline) {
  const Nanoseconds latest = to_nanoseconds(kLatestEpoch).value_or(0);
  if (timeline.last() >= 10 * timeline[0]) return false;
  for (std::size_t i = 0; i < timeline.size(); ++i) {
    const auto date = unpacked(timeline[i]);
    if (!date || *date > latest || *date < -latest) return false;
  }
  return true;
}

// Of a column such as `day` or `time_ms`; null if the name has none.
const TimeUnit* unit_in_name(const Timeline& timeline, std::string_view name) {
  if (name.ends_with(')') || name.ends_with(']')) name.remove_suffix(1);
  const std::string word = lowercase(name.substr(name.find_last_of("_ ([") + 1));
  // Spreadsheets count days from 1900, and these are 1954 to 2119.
  const bool serial =
      word.ends_with("date") && number_of(timeline[0]) >= 20'000 && number_of(timeline.last()) < 80'000;
  return name.size() < 2 ? nullptr : find_time_unit(serial ? "d" : word);
}

// Null if the size of the numbers does not tell.
const TimeUnit* apparent_unit(const Timeline& timeline, std::string_view name) {
  const long double largest = number_of(timeline.last());
  const bool packed = holds_packed_dates(timeline);
  // Times since 1970 show their unit more surely than a name does, and a `day` may be 20240131.
  const TimeUnit* named = largest < kEarliestEpoch ? unit_in_name(timeline, name) : nullptr;
  if (named != nullptr && !(packed && named->name == "d")) return named;
  if (packed) return &time_unit_named("yyyymmdd");
  if (largest < kLatestEpoch) return &time_unit_named("s");
  // A zero often stands for a time that is not known.
  std::size_t first = 0;
  while (timeline[first] == 0) ++first;
  for (const char* symbol : {"ms", "us", "ns"}) {
    const TimeUnit& unit = time_unit_named(symbol);
    const long double scale = number_of(unit.nanoseconds);
    if (number_of(timeline[first]) * scale >= kEarliestEpoch && largest * scale < kLatestEpoch) return &unit;
  }
  return nullptr;
}

void unpack_dates(Timeline& timeline, const Lines& lines) {
  for (std::size_t i = 0; i < timeline.size(); ++i) {
    const auto date = unpacked(timeline[i]);
    if (!date)
      lines.fail_at(0, fmt::format("the time {} is not a date such as 20240131, as --time-unit has it",
                                   number_of(timeline[i])));
    if (i > 0 && *date < timeline[i - 1])
      lines.fail_at(0, "dates such as 20240131 must all have as many digits");
    timeline.set(i, *date);
  }
}

class Scale {
 public:
  Scale(Sequence& sequence, Timeline& timeline, const Lifetime& lifetime, const Lines& lines)
      : sequence_(sequence), timeline_(timeline), lifetime_(lifetime), lines_(lines) {}

  // The lifetime as the timeline counts.
  Nanoseconds lifetime(const std::string& told_unit, const TimeColumn& column) {
    const Nanoseconds amount = to_nanoseconds(lifetime_.seconds()).value_or(0);
    if (column.dated) return amount;
    const TimeUnit* unit =
        told_unit.empty() ? apparent_unit(timeline_, column.name) : &time_unit_named(told_unit);
    if (lifetime_.unit == nullptr && (told_unit.empty() || unit->nanoseconds != 0)) {
      note_bare_number(unit);
      return amount;
    }
    if (unit == nullptr) {
      lines_.fail_at(0, fmt::format("--expire {} needs the unit of the times, which run from {} to {}; give "
                                    "it with --time-unit s|ms|us|ns",
                                    lifetime_.text(), number_of(timeline_[0]), number_of(timeline_.last())));
    }
    if (told_unit.empty()) note_unit(*unit);
    sequence_.parameters["time_unit"] = std::string(unit->name);
    if (unit->nanoseconds != 0)
      return std::max<Nanoseconds>(amount * kNanosecondsPerSecond / unit->nanoseconds, 1);
    unpack_dates(timeline_, lines_);
    return amount;
  }

 private:
  void note(std::string_view text) { sequence_.notes.push_back(lines_.locate(0, text)); }

  void note_bare_number(const TimeUnit* unit) {
    if (unit != nullptr && unit->name == "s") return;
    note(fmt::format(
        "the times look like {}, and --expire {} is added to them as it stands; for seconds, use --expire "
        "{}s",
        unit == nullptr ? "no count of seconds" : unit->plural, lifetime_.text(), lifetime_.text()));
  }

  void note_unit(const TimeUnit& unit) {
    const bool epochs =
        number_of(timeline_.last()) * std::min(number_of(unit.nanoseconds), 1.0L) >= kEarliestEpoch;
    note(fmt::format("the times are taken for {}{}; --time-unit overrides", unit.plural,
                     epochs ? " since 1970" : ""));
  }

  Sequence& sequence_;
  Timeline& timeline_;
  const Lifetime& lifetime_;
  const Lines& lines_;
};

}  // namespace

void expire_edges(Sequence& sequence, Timeline& timeline, const TimeColumn& column, Direction direction,
                  const ReadOptions& options, const Lines& lines) {
  const Lifetime given = options.expire.value_or(0);
  const Nanoseconds lifetime = Scale(sequence, timeline, given, lines).lifetime(options.time_unit, column);
  sequence.parameters["expire"] = static_cast<double>(given.seconds());
  if (timeline[0] + lifetime > timeline.last()) {
    sequence.notes.push_back(lines.locate(
        0, fmt::format("no edge expires, since the times span less than --expire {}", given.text())));
  }

  const auto key = [&](Update update) {
    return direction == Direction::undirected ? edge_key(update.u(), update.v())
                                              : std::uint64_t{update.u()} << 32 | update.v();
  };
  const std::vector<Update>& updates = sequence.updates;
  NumberMap latest_mention(lines.locate(0, "--expire"));
  std::vector<Update> result;
  std::size_t oldest = 0;
  for (std::size_t now = 0; now < updates.size(); ++now) {
    for (; oldest < now && timeline[oldest] + lifetime <= timeline[now]; ++oldest) {
      const Update due = updates[oldest];
      if (due.is_insert() && due.u() != due.v() && latest_mention[key(due)] == oldest) {
        append(result, Update::erase(due.u(), due.v()), lines);
      }
    }
    latest_mention[key(updates[now])] = now;
    append(result, updates[now], lines);
  }
  sequence.updates = std::move(result);
}

}  // namespace dynlab::detail

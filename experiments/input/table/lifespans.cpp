// Deletions that follow from times: those of `--expire`, and the ends of edges.
#include <dynlab/detail/edge_set.hpp>

#include "experiments/input/table/timeline.hpp"

namespace dynlab::detail {
namespace {

long double number_of(Nanoseconds time) { return static_cast<long double>(time) / kSecond; }

// 20240131, perhaps followed by hh, hhmm or hhmmss.
std::optional<Nanoseconds> unpacked(Nanoseconds time, Calendar& calendar) {
  std::string digits = std::to_string(static_cast<std::int64_t>(time / kSecond));
  if (time % kSecond != 0 || digits.size() < 8 || digits.size() > 14 || digits.size() % 2 != 0)
    return std::nullopt;
  digits.resize(14, '0');
  const Date date = calendar.date(digits.insert(12, ":").insert(10, ":").insert(8, " "));
  return date.orders == 0 ? std::nullopt : std::optional(date.days[0] * kDay + date.clock);
}

// Null unless the times or the name of their column leave one.
const TimeUnit* apparent_unit(const Timeline& timeline, std::string_view name) {
  const long double least = number_of(timeline[0]);
  const long double most = number_of(timeline.last());
  Calendar calendar;
  bool packed = most < 10 * least;
  for (std::size_t i = 0; packed && i < timeline.size(); ++i) {
    const auto time = unpacked(timeline[i], calendar);
    packed = time && std::abs(number_of(*time)) < 5e9;
  }
  if (packed) return find_time_unit("yyyymmdd");
  // Since 1970, and from 1973 to 2128. A zero often stands for a time that is not known.
  std::size_t first = 0;
  while (first + 1 < timeline.size() && timeline[first] == 0) ++first;
  for (const char* symbol : {"s", "ms", "us", "ns"}) {
    const long double scale = number_of(find_time_unit(symbol)->nanoseconds);
    if (number_of(timeline[first]) * scale >= 1e8 && most * scale < 5e9) return find_time_unit(symbol);
  }
  if (name.ends_with(')') || name.ends_with(']')) name.remove_suffix(1);
  const std::string word = lowercase(name.substr(name.find_last_of("_ ([") + 1));
  // Spreadsheets count days from 1900, and these are 1954 to 2119.
  if (word.ends_with("date") && least >= 20'000 && most < 80'000) return find_time_unit("d");
  return name.size() < 2 ? nullptr : find_time_unit(word);
}

// The lifetime as the timeline counts.
Nanoseconds scaled_lifetime(Sequence& sequence, Timeline& timeline, std::string_view name,
                            const ReadOptions& options, const Lines& lines) {
  const Lifetime lifetime = options.expire.value_or(0);
  const Nanoseconds amount = to_nanoseconds(lifetime.seconds()).value_or(0);
  sequence.parameters["expire"] = static_cast<double>(lifetime.seconds());
  const bool told = !options.time_unit.empty();
  if (timeline.dated() && told) lines.fail_at(0, "--time-unit applies to numbers, and the times are dates");
  if (timeline.dated()) return amount;
  const TimeUnit* unit = told ? find_time_unit(options.time_unit) : apparent_unit(timeline, name);
  if (!told && unit != nullptr) lines.note_at(0, fmt::format("the times are {}", unit->plural));
  if (lifetime.unit == nullptr && (unit == nullptr || unit->nanoseconds != 0 || !told)) return amount;
  if (unit == nullptr)
    lines.fail_at(0, "--expire needs the unit of the times; use --time-unit s or ns, us, ms, m, h, d, w");
  sequence.parameters["time_unit"] = std::string(unit->name);
  if (unit->nanoseconds != 0) return std::max<Nanoseconds>(amount * kSecond / unit->nanoseconds, 1);
  Calendar calendar;
  for (std::size_t i = 0; i < timeline.size(); ++i) {
    const auto date = unpacked(timeline[i], calendar);
    if (!date || (i > 0 && *date < timeline[i - 1]))
      lines.fail_at(0, "the time {} is not a date such as 20240131", number_of(timeline[i]));
    timeline.set(i, date.value_or(0));
  }
  return amount;
}

}  // namespace

void expire_edges(Sequence& sequence, Timeline& timeline, std::string_view name, bool directed,
                  const ReadOptions& options, const Lines& lines) {
  const Nanoseconds lifetime = scaled_lifetime(sequence, timeline, name, options, lines);
  if (timeline[0] + lifetime > timeline.last())
    lines.note_at(0, "no edge expires, since the times span less than --expire");
  const auto key = [&](Update update) {
    return directed ? std::uint64_t{update.u()} << 32 | update.v() : edge_key(update.u(), update.v());
  };
  const std::vector<Update>& updates = sequence.updates;
  HashMap<std::uint32_t> latest_mention;
  std::vector<Update> result;
  for (std::size_t now = 0, oldest = 0; now < updates.size(); ++now) {
    for (; oldest < now && timeline[oldest] + lifetime <= timeline[now]; ++oldest) {
      const Update due = updates[oldest];
      const auto latest = latest_mention.find(key(due));
      if (latest->second != oldest) continue;
      latest_mention.erase(latest);
      if (due.is_insert() && due.u() != due.v()) append(result, Update::erase(due.u(), due.v()), lines);
    }
    latest_mention[key(updates[now])] = now;
    append(result, updates[now], lines);
  }
  sequence.updates = std::move(result);
}

void order_spells(std::vector<Update>& updates, Timeline& timeline, const Lines& lines) {
  // At one moment, edges end, then edges start, then those end that have no duration.
  Nanoseconds start = 0;
  for (std::size_t i = 0, row = 0; i < updates.size(); ++i) {
    const Nanoseconds time = timeline[i];
    if (updates[i].is_insert()) std::tie(start, row) = std::pair(time, row + 1);
    if (time < start)
      lines.fail_at(0, "edge {} ends before it starts; correct it, or skip the ends with --columns", row);
    timeline.set(i, 3 * time + (updates[i].is_insert() ? 1 : time == start ? 2 : 0));
  }
  timeline.sort(updates);
  HashMap<std::uint32_t> running;
  std::size_t kept = 0;
  for (const Update update : updates) {
    std::uint32_t& count = running[edge_key(update.u(), update.v())];
    if (update.is_insert() ? ++count > 0 : --count == 0) updates[kept++] = update;
  }
  updates.resize(kept);
}

}  // namespace dynlab::detail

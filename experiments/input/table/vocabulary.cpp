#include "experiments/input/table/vocabulary.hpp"

#include <array>

#include "experiments/core/text.hpp"
#include "experiments/input/fields.hpp"

namespace dynlab::detail {
namespace {

// In the order of `Word`. A `*` stands for any start or end, and a `!` rules a name out.
constexpr std::array<std::string_view, 13> kNames{
    "u source src from sender origin",
    "v target tgt dst dest destination to receiver recipient",
    "item movie product book song page article paper tag group",
    "w weight weights rating score value count",
    "op ops operation opcode optype operationtype",
    "action update updatetype insert isinsert",
    "time *timestamp t ts date datetime epoch unixtime",
    "!*birth* !*idate !times !timezone !timeset time* *time *date date* unix* *edat sentat *utc when "
    "snapshot",
    "year month week day step round period frame tick quarter hour",
    "start starttime* startdate* startedat startyear tstart timestart onset begin since from validfrom "
    "firstseen "
    "created createdat createdon creationdate added addedat",
    "end endtime* enddate* endedat endyear tend timeend timestop finish terminus stop stoptime until to "
    "validto lastseen deleted "
    "deletedat deletiondate removed removedat",
    "unnamed* rownames",
    "the an of and or is are in on for with by graph network edges links list data"};

constexpr std::string_view kStrongSides =
    "from/to src/dst src/dest src/tgt source/target source/dest source/destination origin/dest "
    "origin/destination start/end sender/receiver sender/recipient tail/head subject/object ego/alter "
    "parent/child follower/followee citing/cited caller/callee user/friend user/item";
constexpr std::string_view kWeakSides = "0/1 1/2 a/b i/j u/v";

// The insertions and then the deletions, in the order of `Spelling`.
constexpr std::array<std::string_view, 6> kOperations{
    "1 true",
    "0 -1 false",
    "+ a i up on open create created connect link follow join",
    "- \xe2\x88\x92 d r down off close destroy destroyed disconnect unlink unfollow leave",
    "add added addition ins insert inserted insertion",
    "del delete deleted deletion rem rm remove removed removal erase"};

bool is_listed(std::string_view name, std::string_view patterns) {
  for (std::string_view pattern; !(pattern = take_word(patterns)).empty();) {
    const bool excludes = pattern.starts_with('!');
    const bool any_start = pattern.find('*') == (excludes ? 1 : 0);
    const bool any_end = pattern.ends_with('*');
    pattern.remove_prefix(pattern.find_first_not_of("!*"));
    pattern.remove_suffix(any_end ? 1 : 0);
    const std::size_t at = any_end ? name.find(pattern) : name.rfind(pattern);
    if (at != name.npos && (any_start || at == 0) && (any_end || at + pattern.size() == name.size()))
      return !excludes;
  }
  return false;
}

bool differ_by(std::string_view sides, std::string_view one, std::string_view other) {
  for (std::string_view pair; !(pair = take_word(sides)).empty();) {
    const std::string_view side = pair.substr(0, pair.find('/'));
    for (std::size_t at = 0; (at = one.find(side, at)) != one.npos; ++at) {
      if (std::string(one).replace(at, side.size(), pair.substr(side.size() + 1)) == other) return true;
    }
  }
  return false;
}

}  // namespace

std::string plain_name(std::string_view name) {
  constexpr std::size_t kLongest = 100;
  if (name.empty() || name.starts_with("...")) return "unnamed";  // as pandas and readr have them
  // Without a unit or a type, as in "Time (s)" and "user_id:token".
  std::string plain = lowercase(
      name.substr(0, std::min({name.find(" ("), name[0] == '{' ? kLongest : name.find(':', 1), kLongest})));
  std::erase_if(plain, [](char c) { return is_ascii(c) && !is_digit(c) && !is_ascii_letter(c); });
  return plain;
}

bool is_a(Word word, std::string_view name) {
  for (const std::string_view suffix : {"id", "name", "node", "vertex"}) {
    if (word <= Word::thing && name.ends_with(suffix)) name.remove_suffix(suffix.size());
  }
  return is_listed(name, kNames[static_cast<std::size_t>(word)]);
}

bool is_known(std::string_view name) {
  for (int word = 0; word < static_cast<int>(Word::prose); ++word) {
    if (is_a(static_cast<Word>(word), name)) return true;
  }
  return name == "sign";
}

Pairing pairing(std::string_view one, std::string_view other) {
  const auto by = [&](auto sides) { return differ_by(sides, one, other) || differ_by(sides, other, one); };
  if (by(kStrongSides) || (is_a(Word::source, one) && is_a(Word::target, other)) ||
      (is_a(Word::source, other) && is_a(Word::target, one)))
    return Pairing::strong;
  return !by(kWeakSides)                       ? Pairing::none
         : one.size() <= 2 || is_digit(one[0]) ? Pairing::letters
                                               : Pairing::weak;
}

std::optional<Operation> operation_named(std::string_view cell) {
  std::string word = cell.size() > 4 && is_ascii_letter(cell[0]) ? plain_name(cell) : lowercase(cell);
  for (const std::string_view operand : {"edge", "link"}) {  // as in `add_edge` and `LinkDown`
    if (word.size() > 5 && word.find(operand) != word.npos) word.erase(word.find(operand), operand.size());
  }
  if (const auto value = to_real(cell)) word = *value == 1 ? "1" : *value == 0 || *value == -1 ? "0" : "";
  for (std::size_t i = 0; i < kOperations.size(); ++i) {
    if (is_listed(word, kOperations[i])) return Operation{i % 2 == 1, static_cast<Spelling>(i / 2)};
  }
  return std::nullopt;
}

bool is_missing(std::string_view cell) {
  return cell.empty() ||
         (cell.size() <= 4 && is_listed(lowercase(cell), "na <na> n/a #n/a nan nat none null \\n"));
}

bool is_unbounded(std::string_view cell) {
  if (!cell.empty() && is_digit(cell[0]) && cell.find("9999") == cell.npos && cell[0] != '0') return false;
  return is_missing(cell) || is_listed(lowercase(cell),
                                       "inf +inf -inf infinity -infinity - present ongoing 0000-00-00* "
                                       "9999-12-31* 31.12.9999* 31/12/9999* 12/31/9999*");
}

}  // namespace dynlab::detail

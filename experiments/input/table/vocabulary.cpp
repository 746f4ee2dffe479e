#include "experiments/input/table/vocabulary.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <utility>

#include "experiments/core/text.hpp"

namespace dynlab::detail {
namespace {

struct Names {
  Meaning meaning;
  std::string_view patterns;  // `*` stands for any start or end, and `!` rules a name out
};

// The names of vertices, down to `node`, may also end in one of kVertexSuffixes.
constexpr std::array kColumnNames{
    Names{Meaning::source, "u source src from sender start node1 nodea vertex1 id1 user1"},
    Names{Meaning::target,
          "v target tgt dst dest destination to receiver recipient end node2 nodeb vertex2 id2 user2"},
    Names{Meaning::actor,
          "user uid person customer client author actor reviewer rater student member player visitor editor "
          "developer buyer seller friend agent individual employee participant contributor voter follower "
          "child"},
    Names{Meaning::thing,
          "item iid movie film product asin book isbn song track album artist page article paper post thread "
          "business venue place course group tag hashtag word term document repo repository project video "
          "game app ad question subreddit disease drug"},
    Names{Meaning::node,
          "node vertex id name gene protein address addr account station airport city country location zone "
          "stop ip host computer device as asn entity character species neuron team url domain endpoint "
          "nation"},
    Names{Meaning::weight, "w weight weights rating score value count"},
    Names{Meaning::sign, "sign"},
    Names{Meaning::operation,
          "op ops operation action opcode optype operationtype update updatetype insert isinsert insdel "
          "addremove"},
    Names{Meaning::category,
          "action type kind event eventtype change changetype status state mode command cmd flag"},
    Names{Meaning::time,
          "!times !timezone !timeset time* *time *timestamp t ts date when epoch unixts created createdat"},
    Names{Meaning::moment,
          "!*birth* !*candidate !*validate !*mandate *date date* *timestamp* *datetime* unix* epoch* "
          "created* *edat sentat *utc tstamp stamp tms tsms tick snapshot"},
    Names{Meaning::stamp, "time *timestamp t ts *date *datetime when epoch unix* created createdat"},
    Names{Meaning::period, "year month week day step round period frame"},
    Names{Meaning::clock, "clock hour tod"},
    Names{Meaning::start,
          "start starttime* startdate* startts startedat startyear timestart datestart tstart onset begin "
          "begintime begindate tbegin since validfrom fromtime fromdate datefrom timefrom firstseen "
          "created createdat added addedat joined joinedat creationdate insertedat inserttime birth tmin t1 "
          "pickuptime *pickupdatetime"},
    Names{Meaning::end,
          "end endtime* enddate* endts endedat endyear timeend dateend tend terminus stop stoptime stopdate "
          "tstop finish finishtime until validto validuntil totime todate dateto timeto lastseen deletedat "
          "removedat removed deleted deletiondate leftat te deletetime expiresat death tmax t2 dropofftime "
          "*dropoffdatetime"},
    Names{Meaning::gone, "*deleted *removed *delete *deletion *remove *removal"},
    Names{Meaning::feature, "port lat lon lng latitude longitude type label class group size"},
    Names{Meaning::index, "unnamed* rownames rowname"},
    Names{Meaning::counter, "index idx row rowid rownum rownumber edge edgeid eid linkid eventid no nr"},
};

constexpr std::array<std::string_view, 4> kVertexSuffixes{"id", "name", "node", "vertex"};

// What tells the two ends apart in names that are otherwise the same.
constexpr std::string_view kSides =
    "from/to src/dst src/dest src/tgt src/trg source/target source/dest source/destination source/sink "
    "origin/dest origin/destination orig/dest start/end sender/receiver sender/recipient tail/head "
    "subject/object ego/alter parent/child follower/followee follower/followed citing/cited caller/callee "
    "left/right first/second payer/payee buyer/seller lender/borrower winner/loser home/away "
    "exporter/importer pickup/dropoff pu/do 0/1 1/2 a/b i/j u/v";

struct Spellings {
  Spelling spelling;
  std::string_view insertions;
  std::string_view deletions;
};

// A word may also come with one of kOperands, as in `add_edge` and `LinkDown`.
constexpr std::array kOperationSpellings{
    Spellings{Spelling::number, "1 +1 true", "0 -1 false"},
    Spellings{Spelling::sign, "+", "- \xe2\x88\x92"},
    Spellings{Spelling::hint,
              "a i ae insertion up on open start begin join create created connect link follow friend opened "
              "new appear e +e +i",
              "d r de deletion down off close end stop leave destroy destroyed disconnect unlink unfollow "
              "unfriend closed cut drop disappear -e -d"},
    Spellings{Spelling::word, "add added addition ins insert inserted",
              "del delete deleted rem rm remove removed removal erase"},
};

constexpr std::string_view kOperands = "edge* *edge link*";

constexpr std::string_view kMissing = "na <na> n/a #n/a nan nat none null \\n";
constexpr std::string_view kEndless =
    "inf +inf infinity - present ongoing 0000-00-00* 9999-12-31* 31.12.9999* 31/12/9999* 12/31/9999*";
constexpr std::string_view kBeginningless = "-inf -infinity";
// Behind a name, as in `user_id:token`.
constexpr std::string_view kCellTypes = "token string int long float double";
constexpr std::string_view kProseWords =
    "the an of and or is are in on for with by graph network edges links list data";

bool fits(std::string_view name, std::string_view pattern) {
  const bool any_start = pattern.starts_with('*');
  const bool any_end = pattern.ends_with('*');
  pattern = pattern.substr(any_start ? 1 : 0, pattern.size() - (any_start ? 1 : 0) - (any_end ? 1 : 0));
  if (any_start && any_end) return name.find(pattern) != std::string_view::npos;
  return any_start ? name.ends_with(pattern) : any_end ? name.starts_with(pattern) : name == pattern;
}

bool is_listed(std::string_view name, std::string_view patterns) {
  for (std::string_view pattern; !(pattern = take_word(patterns)).empty();) {
    const bool excludes = pattern.starts_with('!');
    if (fits(name, pattern.substr(excludes ? 1 : 0))) return !excludes;
  }
  return false;
}

// What is left of `one` without the `side` that, replaced by `opposite`, turns it into `other`.
std::optional<std::string> common_part(std::string_view one, std::string_view other, std::string_view side,
                                       std::string_view opposite) {
  if (one.size() + opposite.size() != other.size() + side.size()) return std::nullopt;
  for (std::size_t at = 0; (at = one.find(side, at)) != std::string_view::npos; ++at) {
    const std::string_view before = one.substr(0, at);
    const std::string_view after = one.substr(at + side.size());
    if (other.starts_with(before) && other.ends_with(after) && other.substr(at).starts_with(opposite)) {
      return std::string(before).append(after);
    }
  }
  return std::nullopt;
}

std::string letters_of(std::string_view spelled) {
  constexpr std::size_t kLongestName = 100;
  std::string letters = spelled.starts_with("...") ? "unnamed" : "";  // readr's name for a column without one
  if (const std::size_t colon = spelled.rfind(':');
      colon != std::string_view::npos && colon > 0 && is_listed(spelled.substr(colon + 1), kCellTypes))
    spelled = spelled.substr(0, colon);
  // "Time (s)" is a time.
  const std::size_t unit = spelled.find(" (s)");
  for (const unsigned char c : spelled.substr(0, std::min(unit, kLongestName))) {
    if (std::isalnum(c) != 0 || c >= 0x80) letters += static_cast<char>(std::tolower(c));
  }
  return letters;
}

// The cell as kOperationSpellings would list it.
std::string plain_operation(std::string_view cell) {
  if (const auto value = to_whole(cell) ? std::nullopt : to_real(cell))  // NumPy writes 1 as 1.000e+00
    return *value == 1 ? "1" : *value == 0 || *value == -1 ? "0" : "";
  const std::string letters = letters_of(cell);
  std::string_view rest = kOperands;
  for (std::string_view pattern; !(pattern = take_word(rest)).empty();) {
    const std::size_t length = pattern.size() - 1;
    if (letters.size() >= length + 2 && fits(letters, pattern))
      return letters.substr(pattern.ends_with('*') ? length : 0, letters.size() - length);
  }
  return lowercase(cell);
}

}  // namespace

ColumnName::ColumnName(std::string_view spelled) : text_(letters_of(spelled)) {
  std::string_view stem = text_;
  for (const std::string_view suffix : kVertexSuffixes) {
    if (stem.size() > suffix.size() && stem.ends_with(suffix)) stem.remove_suffix(suffix.size());
  }
  for (const auto& [meaning, patterns] : kColumnNames) {
    if (is_listed(meaning <= Meaning::node ? stem : text_, patterns)) meanings_ |= bit(meaning);
  }
  if (spelled.empty()) meanings_ = bit(Meaning::index);
}

bool names_a_time(std::string_view spelled) {
  const std::string letters = letters_of(spelled);
  return std::any_of(kColumnNames.begin(), kColumnNames.end(), [&](const Names& names) {
    return names.meaning == Meaning::time && is_listed(letters, names.patterns);
  });
}

Pairing pairing(const ColumnName& one, const ColumnName& other) {
  // Such as `user_id` and `retweeted_user_id`.
  const auto qualifies = [](const ColumnName& longer, const ColumnName& kind) {
    return kind.text().size() > 3 && kind.text() != "name" && longer.text().size() > kind.text().size() &&
           longer.text().ends_with(kind.text()) && kind.means(Meaning::actor, Meaning::thing, Meaning::node);
  };
  Pairing best = qualifies(one, other) || qualifies(other, one) ? Pairing::related : Pairing::none;
  std::string_view rest = kSides;
  for (std::string_view pair; !(pair = take_word(rest)).empty();) {
    const std::string_view first = pair.substr(0, pair.find('/'));
    const std::string_view second = pair.substr(first.size() + 1);
    auto common = common_part(one.text(), other.text(), first, second);
    if (!common) common = common_part(other.text(), one.text(), first, second);
    if (!common) continue;
    const ColumnName shared(*common);
    if (shared.means(Meaning::feature)) continue;
    const bool vertices = shared.means(Meaning::actor, Meaning::thing, Meaning::node);
    if (vertices || (common->empty() && first.size() > 1)) return Pairing::ends;
    best = std::max(best, common->size() <= 1 ? Pairing::letters : Pairing::alike);
  }
  return best;
}

std::optional<Operation> operation_named(std::string_view cell) {
  constexpr std::size_t kLongestWord = 32;
  if (cell.size() > kLongestWord) return std::nullopt;
  const std::string word = plain_operation(cell);
  for (const auto& [spelling, insertions, deletions] : kOperationSpellings) {
    if (is_listed(word, insertions)) return Operation{false, spelling};
    if (is_listed(word, deletions)) return Operation{true, spelling};
  }
  return std::nullopt;
}

bool is_missing(std::string_view cell) { return cell.empty() || is_listed(lowercase(cell), kMissing); }

bool is_open_end(std::string_view cell) {
  const bool ordinary = !cell.empty() && is_digit(cell[0]) && !cell.starts_with("0000") &&
                        cell.find("9999") == std::string_view::npos;
  return !ordinary && (is_missing(cell) || is_listed(lowercase(cell), kEndless));
}

bool is_open_start(std::string_view cell) {
  return cell.starts_with('-') && is_listed(lowercase(cell), kBeginningless);
}

bool is_prose(const Fields& words) {
  return std::any_of(words.begin(), words.end(),
                     [](auto word) { return is_listed(lowercase(word), kProseWords); });
}

}  // namespace dynlab::detail

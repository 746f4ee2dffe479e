#include "experiments/input/table/vertex_ids.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "experiments/core/hash.hpp"
#include "experiments/input/limits.hpp"
#include "experiments/input/table/normal_form.hpp"
#include "experiments/input/table/vocabulary.hpp"

namespace dynlab::detail {

// The first spelling of every id, back to back.
class VertexIds::Spellings {
 public:
  void add(std::string_view id, Side side, const Lines& lines) {
    if (text_.size() + id.size() > text_.capacity()) {
      const std::size_t bytes = 2 * (text_.size() + id.size());
      require_memory(bytes, lines.locate(lines.number(), "storing the ids"));
      text_.reserve(bytes);
    }
    text_ += id;
    append<std::uint64_t>(ends_, text_.size(), lines);
    sides_.push_back(side);
  }

  Vertex count() const { return sides_.size(); }
  Side side(Vertex v) const { return sides_[v]; }
  std::string_view id(Vertex v) const {
    return std::string_view(text_).substr(ends_[v], ends_[v + 1] - ends_[v]);
  }

 private:
  std::string text_;
  std::vector<std::uint64_t> ends_{0};
  std::vector<Side> sides_;
};

namespace {

bool has_blank(std::string_view id) { return std::any_of(id.begin(), id.end(), is_blank); }

// pandas, NumPy and R write 100000 as 100000.0, 1.0e+05 and 1e+05. `2E5` is more likely a name.
std::optional<std::uint64_t> whole_in_disguise(std::string_view id) {
  const std::size_t exponent = id.find_first_of("eE");
  if (exponent != std::string_view::npos && !id.substr(exponent + 1).starts_with('+')) return std::nullopt;
  const auto value = id.find(',') == std::string_view::npos ? to_real(id) : std::nullopt;
  if (!value || *value < 0 || *value > 0x1p53L || *value != std::floor(*value)) return std::nullopt;
  return static_cast<std::uint64_t>(*value);
}

NumberMap id_table(const Lines& lines) { return NumberMap(lines.locate(0, "the table of ids")); }

}  // namespace

VertexIds::VertexIds(const Lines& lines, bool bipartite)
    : lines_(lines),
      bipartite_(bipartite),
      spellings_(std::make_shared<Spellings>()),
      by_number_{id_table(lines), id_table(lines)},
      by_name_hash_(id_table(lines)),
      by_composed_hash_(id_table(lines)) {}

Vertex VertexIds::count() const { return spellings_->count(); }

Vertex VertexIds::vertex(std::string_view id, Side side) {
  if (!bipartite_) side = Side::left;
  auto number = to_whole(id);
  if (number && (id[0] != '0' || id.size() == 1)) return numbered(*number, id, side);
  if (!number) number = whole_in_disguise(id);
  if (!number) return named(id, side);
  if (first_respelled_.empty())
    remark(first_respelled_, id, fmt::format("is read as the number {}", *number));
  return numbered(*number, id, side);
}

Vertex VertexIds::numbered(std::uint64_t number, std::string_view id, Side side) {
  Vertex& vertex = by_number_[static_cast<std::size_t>(side)][number];
  if (vertex == NumberMap::kAbsent) {
    vertex = add(id, side);
    largest_number_ = std::max(largest_number_, number);
  }
  return vertex;
}

// A name whose hash is taken by another tries the next number.
Vertex VertexIds::named(std::string_view id, Side side) {
  std::uint64_t key = hash_number(id);
  for (Vertex vertex = 0; (vertex = by_name_hash_.get(key)) != NumberMap::kAbsent; ++key) {
    if (spellings_->id(vertex) == id && spellings_->side(vertex) == side) return vertex;
  }
  if (std::all_of(id.begin(), id.end(), is_ascii)) return by_name_hash_[key] = newly_named(id, side);

  const std::string normal = composed(id);
  if (std::all_of(normal.begin(), normal.end(), is_ascii))
    return named(normal, side);  // as the kelvin sign is
  for (std::uint64_t normal_key = hash_number(normal);; ++normal_key) {
    Vertex& vertex = by_composed_hash_[normal_key];
    if (vertex == NumberMap::kAbsent) return by_name_hash_[key] = vertex = newly_named(id, side);
    if (spellings_->side(vertex) != side || composed(spellings_->id(vertex)) != normal) continue;
    if (first_recomposed_.empty()) {
      remark(first_recomposed_, id,
             fmt::format("is read as {}, from which it differs only in Unicode normalization",
                         quote(spellings_->id(vertex))));
    }
    return vertex;
  }
}

Vertex VertexIds::newly_named(std::string_view id, Side side) {
  if (id.empty()) lines_.fail("a vertex id is empty");
  if (std::any_of(id.begin(), id.end(), [](unsigned char c) { return c < ' ' && c != '\t'; })) {
    lines_.fail(fmt::format("the id {} holds a control character", quote(id)));
  }
  if (!id.starts_with('-') || !to_whole(id.substr(1))) {
    ++names_;
    remark(first_name_, id, "is read as a name, while other ids are numbers");
  }
  if (has_blank(id) && literal_length(id) != id.size())
    remark(first_phrase_, id, "is read as one name, blanks included");
  if (id.size() <= 4 && is_missing(id))
    remark(first_missing_, id, "is read as a vertex, not as a missing value");
  if (id.find('|') != std::string_view::npos) {
    remark(first_barred_, id,
           "is read as one name; if '|' separates the columns, put the line 'sep=|' on top");
  }
  return add(id, side);
}

Vertex VertexIds::add(std::string_view id, Side side) {
  if (count() == kMaxVertices) lines_.fail(fmt::format("more than {} vertices", kMaxVertices));
  spellings_->add(id, side, lines_);
  return count() - 1;
}

void VertexIds::remark(std::string& first, std::string_view id, std::string_view text) const {
  if (first.empty()) first = lines_.locate(lines_.number(), fmt::format("the id {} {}", quote(id), text));
}

std::function<std::string(Vertex)> VertexIds::labels() const {
  return [spellings = spellings_, bipartite = bipartite_](Vertex v) {
    std::string label(spellings->id(v));
    if (bipartite) label.insert(0, spellings->side(v) == Side::left ? "left:" : "right:");
    return has_blank(label) ? fmt::format("\"{}\"", label) : label;
  };
}

std::string VertexIds::find_near_twins() const {
  NumberMap by_folded_name = id_table(lines_);
  for (Vertex v = 0; v < count(); ++v) {
    const std::string_view id = spellings_->id(v);
    Vertex& first = by_folded_name[hash_number(folded(id.substr(0, id.find_last_not_of('.') + 1)))];
    if (first == NumberMap::kAbsent) first = v;
    if (const std::string_view twin = spellings_->id(first); twin != id && composed(twin) != composed(id)) {
      return lines_.locate(0, fmt::format("{} and {} are different vertices", quote(twin), quote(id)));
    }
  }
  return {};
}

void VertexIds::add_notes(std::vector<std::string>& notes) const {
  if (std::string twins = has_names() ? find_near_twins() : ""; !twins.empty())
    notes.push_back(std::move(twins));
  if (names_ > 0 && names_ < count()) notes.push_back(first_name_);
  for (const std::string& note :
       {first_phrase_, first_missing_, first_barred_, first_respelled_, first_recomposed_}) {
    if (!note.empty()) notes.push_back(note);
  }
}

}  // namespace dynlab::detail

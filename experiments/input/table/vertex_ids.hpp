// Numbers the ids of a table, which may be any 64-bit numbers or names, in order of first appearance.
#pragma once

#include <utf8proc.h>

#include <cmath>
#include <functional>

#include <dynlab/types.hpp>

#include "experiments/core/error.hpp"
#include "experiments/input/fields.hpp"
#include "experiments/input/hash_map.hpp"

namespace dynlab::detail {

/// In Unicode's normal form C, with further `options` of utf8proc. Text that is not UTF-8 stays as it is.
[[gnu::noinline]] inline std::string normalized(std::string_view name, int options = 0) {
  constexpr std::size_t kLongest = 1024;  // sorting a run of accents takes quadratic time
  if (name.size() > kLongest || (options == 0 && std::ranges::all_of(name, is_ascii)))
    return std::string(name);
  utf8proc_uint8_t* bytes = nullptr;
  const auto size =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(name.data()), std::ssize(name), &bytes,
                   static_cast<utf8proc_option_t>(options | UTF8PROC_STABLE | UTF8PROC_COMPOSE));
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> owner(bytes, &std::free);
  return size < 0 ? std::string(name) : std::string(bytes, bytes + size);
}

inline constexpr std::uint64_t kNoNumber = UINT64_MAX - 1;

inline bool may_be_thousands(std::string_view id) { return id.size() <= 7 && id.ends_with(".000"); }

/// pandas, NumPy and R write 100000 as 100000.0, 1.0e+05 and 1e+05. `2E5` is more likely a name.
inline std::uint64_t number_in_id(std::string_view id) {
  if (const auto whole = to_whole(id)) return std::min(*whole, kNoNumber);
  if (id.empty() || (!is_digit(id[0]) && id[0] != '+') || may_be_thousands(id)) return kNoNumber;
  const std::size_t odd = id.find_first_of("eE,");
  const long double value =
      odd == id.npos || id.substr(odd + 1).starts_with('+') ? to_real(id).value_or(0.5) : 0.5;
  return value <= 0x1p53L && value == std::floor(value) ? static_cast<std::uint64_t>(value) : kNoNumber;
}

class VertexIds {
 public:
  enum Side : std::uint8_t { both, left, right };

  /// `number` is `number_in_id(id)`.
  Vertex vertex(std::string_view id, std::uint64_t number, Side side) {
    if (number != kNoNumber) return number_of(by_number_[side][number], id, side);
    if (const Vertex known = slot_of(id, side); known != 0) return known - 1;
    const Vertex vertex = number_of(slot_of(normalized(id), side), id, side);
    slot_of(id, side) = vertex + 1;
    return vertex;
  }

  /// The vertex with a label as `labels` spells it.
  Vertex labeled(std::string_view label) {
    if (std::ranges::any_of(label, is_blank)) label = label.substr(1, label.size() - 2);
    const Side side = label.starts_with(kPrefixes[left])    ? left
                      : label.starts_with(kPrefixes[right]) ? right
                                                            : both;
    label.remove_prefix(kPrefixes[side].size());
    return vertex(label, number_in_id(label), side);
  }

  Vertex count() const { return spellings_->ends.size() - 1; }

  /// Stays valid after this object is gone.
  std::function<std::string(Vertex)> labels() const {
    return [all = spellings_](Vertex v) {
      const std::string label((*all)[v]);
      return std::ranges::any_of(label, is_blank) ? '"' + label + '"' : label;
    };
  }

 private:
  static constexpr std::array<std::string_view, 3> kPrefixes{"", "left:", "right:"};

  // The first spelling of every id, back to back.
  struct Spellings {
    std::string text;
    std::vector<std::uint64_t> ends{0};
    std::string_view operator[](Vertex v) const { return {text.data() + ends[v], text.data() + ends[v + 1]}; }
  };

  // A name whose hash is taken by another tries the next key.
  Vertex& slot_of(std::string_view name, Side side) {
    for (std::uint64_t key = by_name_[side].key_of(name);; ++key) {
      Vertex& slot = by_name_[side][key];
      const auto known = slot == 0 ? name : (*spellings_)[slot - 1].substr(kPrefixes[side].size());
      if (known == name || normalized(known) == normalized(name)) return slot;
    }
  }

  // A slot holds one more than its vertex, and 0 for a new one.
  Vertex number_of(Vertex& slot, std::string_view id, Side side) {
    if (slot != 0) return slot - 1;
    if (count() == kMaxVertices) throw UsageError("the input has more than 2^31 - 1 vertices");
    auto& [text, ends] = *spellings_;
    if (text.size() + id.size() > text.capacity() || ends.size() == ends.capacity())
      require_memory(2.0 * (text.size() + id.size()) + 16.0 * ends.size(), "storing the ids");
    ends.push_back(text.append(kPrefixes[side]).append(id).size());
    return (slot = count()) - 1;
  }

  std::shared_ptr<Spellings> spellings_ = std::make_shared<Spellings>();
  HashMap<Vertex> by_number_[3];
  HashMap<Vertex> by_name_[3];
};

}  // namespace dynlab::detail

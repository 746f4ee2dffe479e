// Numbers the ids of an edge list, which may be any 64-bit numbers or names, in order of first appearance.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include <dynlab/types.hpp>

#include "experiments/input/lines.hpp"
#include "experiments/input/number_map.hpp"

namespace dynlab::detail {

class VertexIds {
 public:
  enum class Side : std::uint8_t { left, right };

  /// Unless the graph is `bipartite`, both sides share their vertices.
  VertexIds(const Lines& lines, bool bipartite);

  Vertex vertex(std::string_view id, Side side);

  Vertex count() const;
  bool has_names() const { return names_ > 0; }
  std::uint64_t largest_number() const { return largest_number_; }

  /// Stays valid after this object is gone.
  std::function<std::string(Vertex)> labels() const;

  /// Ids that may not be what the user meant: a stray word among numbers, a number in an odd spelling,
  /// names that differ only in letter case, Unicode normalization or a final period.
  void add_notes(std::vector<std::string>& notes) const;

 private:
  class Spellings;

  Vertex numbered(std::uint64_t number, std::string_view id, Side side);
  Vertex named(std::string_view id, Side side);
  Vertex newly_named(std::string_view id, Side side);
  Vertex add(std::string_view id, Side side);
  std::string find_near_twins() const;
  void remark(std::string& first, std::string_view id, std::string_view text) const;

  const Lines& lines_;
  bool bipartite_;
  std::shared_ptr<Spellings> spellings_;
  std::array<NumberMap, 2> by_number_;
  NumberMap by_name_hash_;
  NumberMap by_composed_hash_;  // only the names that are not ASCII
  Vertex names_ = 0;
  std::uint64_t largest_number_ = 0;
  std::string first_name_;
  std::string first_phrase_;
  std::string first_respelled_;
  std::string first_recomposed_;
  std::string first_missing_;
  std::string first_barred_;
};

}  // namespace dynlab::detail

// Names for data structures, by which the one-pass simulator splits the misses. docs/simulator.md says how.
#pragma once

#include <string_view>

#include <dynlab/detail/parts.hpp>

namespace dynlab {

struct Structures {
  /// Names the containers and all memory that they come to own. Call it in a pass, before `warm_up` and
  /// `measure`, and do not move them afterwards. Outside the simulator it does nothing.
  static void name(std::string_view name, const auto&... containers) {
    if (detail::names_are_wanted()) (detail::Parts(name).add(containers), ...);
  }
};

}  // namespace dynlab

#pragma once

#include <span>
#include <string>
#include <vector>

#include <dynlab/main.hpp>

namespace dynlab::detail {

/// With a sanitizer, the built-in algorithms are not compiled for the off probe or the simulator's.
#ifdef DYNLAB_MARKS_STAND_IN
inline constexpr bool kMarksStandIn = true;
#else
inline constexpr bool kMarksStandIn = false;
#endif

/// `variants` has one for each built-in algorithm, in this layout.
template <class Layout, class Probe>
void fill_in_builtins(std::span<Variant> variants);

/// `names` are algorithms in any letter case, or all, coloring, matching or extra. `layout` is paper, tuned
/// or both; an algorithm with its own containers goes with any. Throws UsageError.
std::vector<const Variant*> select(const Registry& registry, const std::vector<std::string>& names,
                                   const std::string& layout);

const char* problem_name(Problem problem);

}  // namespace dynlab::detail

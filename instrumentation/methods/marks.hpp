#pragma once

#include <dynlab/profile.hpp>

namespace dynlab::detail {

/// The instructions that the MarkProbe itself runs in a pass, by the phase in which a sample finds them.
PerPhase<double> instructions_of_marks(const Replay& replay);

}  // namespace dynlab::detail

// The fields of a record that say how far its times can be trusted.
#pragma once

#include <string>

#include "experiments/run/record.hpp"

namespace dynlab::detail {

void add_noise(Json& record, const Run& run);

/// It finished, but its times are not to be trusted.
bool is_disturbed(const Json& record);

/// Such as "it lost 52% of its time to other work on its CPU".
std::string describe_disturbance(const Json& record);

/// A precision was asked for, and the budget was spent first.
bool is_imprecise(const Json& record);

}  // namespace dynlab::detail

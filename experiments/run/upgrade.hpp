// Brings a stored record to the current schema, so that no other code knows of earlier ones. The report's
// upgrade.py does the same, and docs/records.md says what.
#pragma once

#include "experiments/run/record.hpp"

namespace dynlab::detail {

/// The record is of schema 1, without its curve and phases. Throws if a field has the wrong type.
void upgrade(Json& record);

}  // namespace dynlab::detail

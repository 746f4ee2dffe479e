// What `doctor` finds, as the parts of its JSON object. docs/measuring.md describes them.
#pragma once

#include <string>

#include <dynlab/main.hpp>

#include "experiments/run/record.hpp"

namespace dynlab::detail {

Json examine_machine();
/// "papi" or "perf".
Json examine_source(const std::string& name);
/// Throws Unavailable if valgrind runs and the wanted simulator does not.
Json examine_simulator(const std::string& wanted);
Json advice_for(const Json& sources);

Json self_checks(const std::string& source, const std::string& simulator);
Json leaks_of(const std::string& source);
/// The hardware's counts and the simulator's, on one run of a built-in algorithm.
Json beside_simulator(const Registry& registry, const std::string& source, const std::string& simulator);

}  // namespace dynlab::detail

// The inner parts whose own cost and accuracy the benchmarks measure. Nothing else should need them.
#pragma once

#include "instrumentation/methods/exact.hpp"
#include "instrumentation/methods/sampling.hpp"
#include "instrumentation/self_test/kernels.hpp"
#include "instrumentation/simulator/one_pass.hpp"
#include "instrumentation/simulator/valgrind.hpp"
#include "instrumentation/sources/events.hpp"

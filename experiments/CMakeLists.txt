dynlab_library(core core/hash.cpp core/memory.cpp core/progress.cpp core/sequence.cpp core/table.cpp core/text.cpp)
target_include_directories(dynlab_core SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})
target_link_libraries(dynlab_core PUBLIC dynlab::algorithms fmt::fmt)

add_subdirectory(input)

# What the compiler inlines depends on what else is in the unit. Small ones keep one algorithm from using up
# another's budget, and one for each probe makes the probed code as much like the timed code as it can be.
set(shards 4)
foreach(probe NoProbe MarkProbe HookProbe SimulatorProbe)
  foreach(layout Paper Tuned)
    string(TOLOWER ${layout} header)
    foreach(number RANGE 1 ${shards})
      set(source ${CMAKE_CURRENT_BINARY_DIR}/shards/${probe}_${header}_${number}.cpp)
      file(CONFIGURE OUTPUT ${source} CONTENT [[
#include <dynlab/layout/${header}.hpp>

#include "experiments/run/builtin_shard.hpp"
namespace dynlab::detail {
template void fill_in_shard<${number} - 1, ${layout}, ${probe}>(std::span<Variant>);
}
]])
      list(APPEND shard_sources ${source})
      # A scope that must be closed on an exception gives its loops further exits, and g++ then does not split
      # them as it does the timed ones. That would add up to 15% to the tuned layout's probed instructions.
      if(NOT probe STREQUAL "NoProbe" AND layout STREQUAL "Tuned" AND NOT CMAKE_UNITY_BUILD)
        set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS -fno-exceptions)
      endif()
    endforeach()
  endforeach()
endforeach()

set(commit_source ${CMAKE_CURRENT_BINARY_DIR}/commit.cpp)
add_custom_target(dynlab_commit BYPRODUCTS ${commit_source} VERBATIM
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUTPUT=${commit_source}
          -P ${PROJECT_SOURCE_DIR}/cmake/commit.cmake)

# The code that is timed is optimized as the build type says; the rest need not take as long to compile.
set(untimed_sources
  check/scenarios.cpp
  cli/compare.cpp cli/describe.cpp cli/doctor.cpp cli/examination.cpp cli/profile_tables.cpp
  cli/program.cpp cli/report.cpp cli/rows.cpp cli/run.cpp cli/run_tables.cpp cli/simulate.cpp cli/sweep.cpp
  cli/steadiness.cpp compare/comparison.cpp compare/pairing.cpp compare/ratios.cpp compare/side.cpp
  run/noise_record.cpp run/profile_record.cpp run/provenance.cpp run/record.cpp run/registry.cpp run/workers.cpp
  sweep/crash_guard.cpp sweep/execute.cpp sweep/manifest.cpp sweep/plan.cpp sweep/results.cpp
  sweep/scheduler.cpp sweep/slurm.cpp)
if(CMAKE_BUILD_TYPE STREQUAL Release)
  set_source_files_properties(${untimed_sources} PROPERTIES COMPILE_OPTIONS -O1)
endif()
set(workload_sources workloads/graphs.cpp workloads/hyperbolic.cpp workloads/sequences.cpp workloads/workload.cpp)
# Fused multiply-adds would make a seed's graph depend on the compiler.
set_source_files_properties(${workload_sources} PROPERTIES COMPILE_OPTIONS -ffp-contract=off)

dynlab_library(experiments ${shard_sources} ${commit_source} ${untimed_sources} ${workload_sources}
  run/allowance.cpp run/input.cpp run/kept_pages.cpp run/latency.cpp run/metering.cpp run/passes.cpp run/run.cpp
  run/store.cpp run/timed_pass.cpp run/timed_passes.cpp)
add_dependencies(dynlab_experiments dynlab_commit)
target_compile_definitions(dynlab_experiments
  PRIVATE DYNLAB_SHARDS=${shards} DYNLAB_VERSION="${PROJECT_VERSION}" DYNLAB_BUILD_TYPE="$<CONFIG>"
          DYNLAB_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}"
  INTERFACE $<BUILD_INTERFACE:DYNLAB_DATA_DIR="${PROJECT_SOURCE_DIR}">
            $<INSTALL_INTERFACE:DYNLAB_DATA_DIR="$<INSTALL_PREFIX>/share/dynlab">)
target_include_directories(dynlab_experiments SYSTEM PUBLIC $<BUILD_INTERFACE:${SPARSEHASH_INCLUDE_DIR}>)
target_link_libraries(dynlab_experiments
  PUBLIC dynlab::algorithms dynlab::instrumentation
  PRIVATE dynlab::core dynlab::input TBB::tbb tomlplusplus::tomlplusplus
          $<BUILD_INTERFACE:CLI11::CLI11> $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)

add_executable(dynlab_program main.cpp)
set_target_properties(dynlab_program PROPERTIES OUTPUT_NAME dynlab RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(dynlab_program PRIVATE dynlab::experiments)

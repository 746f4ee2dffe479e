dynlab_library(instrumentation
  profiler.cpp
  methods/counting.cpp methods/exact.cpp methods/hooks.cpp methods/leak.cpp methods/marks.cpp
  methods/sampling.cpp methods/shares.cpp methods/timing.cpp
  self_test/kernels.cpp self_test/self_test.cpp
  simulator/cache_model.cpp simulator/callgrind.cpp simulator/one_pass.cpp simulator/one_pass_counts.cpp
  simulator/simulation.cpp simulator/valgrind.cpp
  simulator/subject/allocators.cpp simulator/subject/parts.cpp simulator/subject/serve.cpp
  sources/choice.cpp sources/event_table.cpp sources/events.cpp sources/kernel_settings.cpp
  sources/papi_source.cpp sources/perf_source.cpp
  system/cpus.cpp system/heap.cpp system/process.cpp system/watch.cpp)
target_include_directories(dynlab_instrumentation SYSTEM PRIVATE ${CALLGRIND_INCLUDE_DIR})
target_link_libraries(dynlab_instrumentation
  PRIVATE fmt::fmt PkgConfig::dynlab_papi Threads::Threads ${CMAKE_DL_LIBS})

add_subdirectory(simulator/tool)
target_compile_definitions(dynlab_instrumentation PRIVATE DYNLAB_SIMULATOR_PROBLEM="${simulator_problem}")
if(simulator_problem)
  message(STATUS "dynlab: callgrind will simulate, without the one-pass simulator: ${simulator_problem}")
else()
  add_dependencies(dynlab_instrumentation dynlab_simulator)
  # Our own libraries get no folder, since they would carry the build's into the installation.
  set(for_users $<NOT:$<BOOL:$<TARGET_PROPERTY:DYNLAB_OWN>>>)
  target_compile_definitions(dynlab_instrumentation INTERFACE
    $<BUILD_INTERFACE:$<${for_users}:DYNLAB_SIMULATOR_DIR="${PROJECT_BINARY_DIR}/libexec/dynlab">>
    $<INSTALL_INTERFACE:DYNLAB_SIMULATOR_DIR="$<INSTALL_PREFIX>/libexec/dynlab">)
endif()

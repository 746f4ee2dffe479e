dynlab_library(instrumentation
  profiler.cpp
  methods/exact.cpp methods/sampling.cpp methods/shares.cpp methods/timing.cpp
  self_test/kernels.cpp self_test/self_test.cpp
  simulator/cache_model.cpp simulator/simulation.cpp
  sources/events.cpp sources/papi_source.cpp sources/perf_source.cpp
  system/cpus.cpp system/heap.cpp system/process.cpp)
target_include_directories(dynlab_instrumentation SYSTEM PRIVATE ${CALLGRIND_INCLUDE_DIR})
target_link_libraries(dynlab_instrumentation PRIVATE fmt::fmt PkgConfig::dynlab_papi Threads::Threads)

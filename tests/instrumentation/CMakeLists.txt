find_package(Threads REQUIRED)
find_library(SDE_LIBRARY sde REQUIRED)

dynlab_test(instrumentation_test
  SOURCES counters_test.cpp machine_code_test.cpp methods_test.cpp
  LIBRARIES dynlab::instrumentation ${SDE_LIBRARY})
target_include_directories(instrumentation_test PRIVATE ${PROJECT_SOURCE_DIR}/lib)
# It is optimized, uninstrumented code that must be free of the probe.
set_source_files_properties(machine_code_test.cpp PROPERTIES COMPILE_OPTIONS "-O3;-fno-sanitize=all")

# A program of its own, because it changes what perf_event_open and libpfm do for the whole process.
dynlab_test(mock_pmu_test SOURCES mock_pmu_test.cpp LIBRARIES dynlab::instrumentation ${CMAKE_DL_LIBS})

dynlab_test(simulator_test
  SOURCES simulator/main.cpp simulator/both_simulators_test.cpp simulator/cache_model_test.cpp
          simulator/one_pass_test.cpp simulator/structures_test.cpp
  LIBRARIES dynlab::instrumentation Threads::Threads)

if(TARGET dynlab_simulator)
  # The model alone, where the sanitizers can see it.
  file(GLOB model CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/instrumentation/simulator/model/*.cpp)
  dynlab_test(simulator_model_test SOURCES simulator/model_test.cpp ${model} LIBRARIES dynlab::instrumentation)
  target_compile_options(simulator_model_test PRIVATE -msse4.2 -mpopcnt)
endif()

dynlab_pytest(instrumentation_rooms test_rooms.py)

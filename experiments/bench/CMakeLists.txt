set(untimed children.cpp in_process.cpp layouts.cpp main.cpp noise.cpp paired.cpp peer.cpp processes.cpp runs.cpp
            simulator.cpp)
add_executable(dynlab_bench checked.cpp search.cpp ${untimed})
set_target_properties(dynlab_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(dynlab_bench PRIVATE ${PROJECT_SOURCE_DIR})
# What these time is compiled elsewhere.
set_source_files_properties(${untimed} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O0>)
target_link_libraries(dynlab_bench PRIVATE dynlab::experiments dynlab::core)
add_dependencies(dynlab_bench dynlab_program)

if(CMAKE_BUILD_TYPE STREQUAL Release)
  add_test(NAME bench_runs COMMAND dynlab_bench --quick --repeats 1)
endif()

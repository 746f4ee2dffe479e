add_executable(dynlab_bench in_process.cpp main.cpp noise.cpp paired.cpp processes.cpp simulator.cpp)
set_target_properties(dynlab_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(dynlab_bench PRIVATE ${PROJECT_SOURCE_DIR})
# What it times is compiled in the libraries.
target_compile_options(dynlab_bench PRIVATE $<$<CONFIG:Release>:-O0>)
target_link_libraries(dynlab_bench PRIVATE dynlab::experiments dynlab::core)
add_dependencies(dynlab_bench dynlab_program)

if(CMAKE_BUILD_TYPE STREQUAL Release)
  add_test(NAME bench_runs COMMAND dynlab_bench --quick --repeats 1)
endif()

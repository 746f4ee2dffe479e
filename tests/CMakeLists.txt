find_package(GTest REQUIRED)

# dynlab_test(NAME [OPTIMIZED] SOURCES ... LIBRARIES ...) makes one test program. Tests take longer to compile
# than to run, so only those that do much work themselves, or are measured, are optimized a little.
function(dynlab_test name)
  cmake_parse_arguments(TEST OPTIMIZED "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(${name})
  dynlab_unit(${name} ${name} OPTIONS -O$<BOOL:${TEST_OPTIMIZED}> SOURCES ${TEST_SOURCES})
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_definitions(${name} PRIVATE DYNLAB_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(${name} PRIVATE ${TEST_LIBRARIES} GTest::gmock GTest::gtest_main)
  add_test(NAME ${name} COMMAND ${name} --gtest_brief=1)
endfunction()

# The python3 on PATH may be one that does not see the system's packages.
find_program(DYNLAB_TEST_PYTHON python3 HINTS /usr/bin REQUIRED)

# dynlab_pytest(NAME PATH VARIABLE=VALUE...) runs a file or a folder of Python tests.
function(dynlab_pytest name path)
  add_test(NAME ${name} COMMAND ${DYNLAB_TEST_PYTHON} -B -m pytest -q -rs -p no:cacheprovider
                                ${CMAKE_CURRENT_SOURCE_DIR}/${path})
  set_tests_properties(${name} PROPERTIES TIMEOUT 900 ENVIRONMENT "${ARGN}")
endfunction()

add_subdirectory(lib)
add_subdirectory(instrumentation)
add_subdirectory(experiments/input)
add_subdirectory(experiments/workloads)
add_subdirectory(experiments/cli)
add_subdirectory(package)
add_subdirectory(analysis)
add_subdirectory(pmu)

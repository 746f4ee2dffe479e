find_package(GTest REQUIRED)

# dynlab_test(NAME SOURCES ... LIBRARIES ...) makes one test program.
function(dynlab_test name)
  cmake_parse_arguments(TEST "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(${name} ${TEST_SOURCES})
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_definitions(${name} PRIVATE DYNLAB_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  # Tests take longer to compile than to run.
  target_compile_options(${name} PRIVATE $<$<CONFIG:Release>:-O1>)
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

find_package(LibArchive REQUIRED)
dynlab_test(input_test
            SOURCES files_test.cpp formats_test.cpp snapshots_test.cpp stopping_test.cpp table/cells_test.cpp
                    table/columns_test.cpp table/deletions_test.cpp table/edge_list_test.cpp table/refusals_test.cpp
                    table/times_test.cpp
            LIBRARIES dynlab::input LibArchive::LibArchive)

option(DYNLAB_FUZZ "Build the libFuzzer target for the file readers (clang only)" OFF)
if(DYNLAB_FUZZ)
  if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
    message(FATAL_ERROR "DYNLAB_FUZZ needs clang: cmake --preset asan -DDYNLAB_FUZZ=ON")
  endif()
  target_compile_options(dynlab_input PRIVATE -fsanitize=fuzzer-no-link)
  target_link_options(dynlab_input INTERFACE -fsanitize=fuzzer-no-link)
  add_executable(fuzz_readers fuzz_readers.cpp)
  target_include_directories(fuzz_readers PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(fuzz_readers PRIVATE dynlab::input -fsanitize=fuzzer)
endif()

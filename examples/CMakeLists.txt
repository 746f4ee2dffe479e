cmake_minimum_required(VERSION 3.25)
project(mylab LANGUAGES CXX)

# These are timed beside dynlab's own algorithms, so they must be optimized as they are.
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(dynlab 1.0 REQUIRED COMPONENTS experiments)
find_package(absl REQUIRED)  # for flat_layout.cpp alone

add_executable(mylab main.cpp degree_match.cpp flat_layout.cpp greedy_mis.cpp)
target_link_libraries(mylab PRIVATE dynlab::experiments absl::flat_hash_set)

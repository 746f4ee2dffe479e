# The tests build the example outside the tree. This target gives editors and clang-tidy its flags.
file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*.cpp)
add_library(dynlab_example OBJECT EXCLUDE_FROM_ALL ${examples})
target_link_libraries(dynlab_example PRIVATE dynlab::experiments)

# A user's project cannot link to libraries that were built with a sanitizer.
if(NOT DYNLAB_INSTALL OR NOT PROJECT_IS_TOP_LEVEL OR CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  return()
endif()

foreach(name install linking deb docs setting_up)
  dynlab_pytest(package_${name} test_${name}.py DYNLAB_BUILD=${PROJECT_BINARY_DIR} CXX=${CMAKE_CXX_COMPILER})
endforeach()

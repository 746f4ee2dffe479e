# The report runs no C++, so a sanitizer would add nothing.
if(NOT CMAKE_BUILD_TYPE STREQUAL Sanitize)
  dynlab_pytest(analysis_test .)
  set_tests_properties(analysis_test PROPERTIES COST 100)  # it starts first, or the other core would wait for it
endif()

# The one-pass simulator. Sets simulator_problem, in the parent, to why it cannot be built or to nothing.
function(dynlab_add_simulator problem)
  find_package(PkgConfig QUIET)
  pkg_check_modules(dynlab_valgrind QUIET valgrind)
  if(NOT dynlab_valgrind_FOUND)
    set(${problem} "pkg-config does not know valgrind" PARENT_SCOPE)
    return()
  endif()
  pkg_get_variable(platform valgrind platform)
  pkg_get_variable(load_address valgrind valt_load_address)
  if(NOT platform STREQUAL "amd64-linux" OR NOT CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$")
    set(${problem} "it is written for x86-64 Linux" PARENT_SCOPE)
    return()
  endif()
  find_library(DYNLAB_VALGRIND_SUPPORT gcc-sup-${platform} HINTS ${dynlab_valgrind_LIBRARY_DIRS})
  mark_as_advanced(DYNLAB_VALGRIND_SUPPORT)

  # Nothing of a C library is there, so the flags that the rest is built with must not reach it.
  string(TOUPPER "${CMAKE_BUILD_TYPE}" type)
  foreach(flags CMAKE_CXX_FLAGS CMAKE_CXX_FLAGS_${type} CMAKE_EXE_LINKER_FLAGS CMAKE_EXE_LINKER_FLAGS_${type})
    set(${flags} "")
    set(${flags} "" PARENT_SCOPE)
  endforeach()
  set(definitions -DVGA_amd64=1 -DVGO_linux=1 -DVGP_amd64_linux=1 -DVGPV_amd64_linux_vanilla=1)
  set(options -O2 -g1 -msse4.2 -mpopcnt -fno-pie -fno-exceptions -fno-rtti -fno-strict-aliasing -fno-lto
              -fno-stack-protector -fno-sanitize=all -U_FORTIFY_SOURCE -U_GLIBCXX_ASSERTIONS -U_GLIBCXX_DEBUG)
  set(link_options -static -nodefaultlibs -nostartfiles -Wl,-u,_start -Wl,--build-id=none
                   -Wl,-Ttext-segment=${load_address} -Wl,--wrap=vgPlain_di_notify_mmap)
  set(libraries ${dynlab_valgrind_LDFLAGS})
  if(DYNLAB_VALGRIND_SUPPORT)
    list(APPEND libraries ${DYNLAB_VALGRIND_SUPPORT})
  endif()
  list(TRANSFORM dynlab_valgrind_INCLUDE_DIRS PREPEND -isystem OUTPUT_VARIABLE system_includes)
  set(includes ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/instrumentation)
  set(sources access_writer.cpp instrument.cpp main.cpp recorder.cpp runtime.cpp storage.cpp
              ../model/first_level.cpp ../model/lower_levels.cpp ../model/owners.cpp
              ../model/reuse_distances.cpp)
  list(TRANSFORM sources PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)

  # valgrind's interface for tools changes between versions. If this one does not fit, callgrind will serve.
  if(NOT DYNLAB_SIMULATOR_BUILDS)
    try_compile(DYNLAB_SIMULATOR_BUILDS SOURCES ${sources} CXX_STANDARD 20 CXX_EXTENSIONS ON
                CMAKE_FLAGS "-DINCLUDE_DIRECTORIES=${includes}"
                COMPILE_DEFINITIONS ${definitions} ${options} ${system_includes}
                LINK_OPTIONS ${link_options} LINK_LIBRARIES ${libraries} OUTPUT_VARIABLE log)
  endif()
  if(NOT DYNLAB_SIMULATOR_BUILDS)
    file(WRITE ${PROJECT_BINARY_DIR}/simulator.log "${log}")
    set(${problem} "it does not build against valgrind ${dynlab_valgrind_VERSION} (see simulator.log)"
        PARENT_SCOPE)
    return()
  endif()
  file(REMOVE ${PROJECT_BINARY_DIR}/simulator.log)

  add_executable(dynlab_simulator ${sources})
  set_target_properties(dynlab_simulator PROPERTIES
    OUTPUT_NAME dynlab-simulator RUNTIME_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/libexec/dynlab>
    CXX_EXTENSIONS ON POSITION_INDEPENDENT_CODE OFF INTERPROCEDURAL_OPTIMIZATION OFF
    UNITY_BUILD OFF SKIP_BUILD_RPATH ON INSTALL_RPATH ""
    COMPILE_OPTIONS "-Wall;-Wextra;-Wno-missing-field-initializers;${options};${system_includes}"
    COMPILE_DEFINITIONS "" LINK_OPTIONS "${link_options}" LINK_LIBRARIES "${libraries}")
  target_compile_features(dynlab_simulator PRIVATE cxx_std_20)
  target_compile_definitions(dynlab_simulator PRIVATE ${definitions})
  target_include_directories(dynlab_simulator PRIVATE ${includes})
endfunction()

set(problem "")
if(DYNLAB_SIMULATOR)
  dynlab_add_simulator(problem)
else()
  set(problem "DYNLAB_SIMULATOR is OFF")
endif()
set(simulator_problem "${problem}" PARENT_SCOPE)

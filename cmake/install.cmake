include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/dynlab)
set(installed_components "")

# One export file per component, so that a user loads only those whose dependencies are there.
macro(dynlab_install_component component folder)
  install(TARGETS dynlab_${component} ${ARGN} EXPORT dynlab-${component}
          INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT dynlab-${component} NAMESPACE dynlab:: DESTINATION ${package_folder})
  install(DIRECTORY ${folder}/dynlab TYPE INCLUDE FILES_MATCHING PATTERN *.hpp)
  list(APPEND installed_components ${component})
endmacro()

dynlab_install_component(algorithms lib)
if(with_instrumentation)
  dynlab_install_component(instrumentation instrumentation)
endif()
if(TARGET dynlab_simulator)
  install(TARGETS dynlab_simulator DESTINATION libexec/dynlab)
endif()
if(with_experiments)
  dynlab_install_component(experiments experiments dynlab_core dynlab_input)
  # On a cluster, PAPI and TBB often lie outside the loader's path.
  set_target_properties(dynlab_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  # The program finds these by their place relative to itself, so neither folder can be chosen.
  install(TARGETS dynlab_program DESTINATION bin)
  install(DIRECTORY analysis DESTINATION share/dynlab PATTERN __pycache__ EXCLUDE PATTERN .* EXCLUDE)
  file(GLOB plans CONFIGURE_DEPENDS experiments/*.toml)
  install(FILES ${plans} DESTINATION share/dynlab/experiments)
  install(FILES Makefile.plots DESTINATION share/dynlab)
endif()

install(FILES README.md CHANGELOG.md LICENSE CITATION.cff TYPE DOC)
install(DIRECTORY docs TYPE DOC)
file(GLOB examples CONFIGURE_DEPENDS examples/CMakeLists.txt examples/*.cpp)
install(FILES ${examples} DESTINATION ${CMAKE_INSTALL_DOCDIR}/examples)

configure_file(cmake/dynlab-config.cmake.in package/dynlab-config.cmake @ONLY)
write_basic_package_version_file(package/dynlab-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/dependencies.cmake ${PROJECT_BINARY_DIR}/package/dynlab-config.cmake
              ${PROJECT_BINARY_DIR}/package/dynlab-config-version.cmake
        DESTINATION ${package_folder})

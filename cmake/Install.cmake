# What `cmake --install` puts in place.

include(CMakePackageConfigHelpers)

install(TARGETS polesmith_command)
install(TARGETS polesmith EXPORT polesmith)
install(DIRECTORY include/polesmith TYPE INCLUDE)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/polesmith)
install(EXPORT polesmith NAMESPACE polesmith:: FILE polesmithConfig.cmake DESTINATION ${package_dir})
write_basic_package_version_file(polesmithConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/polesmithConfigVersion.cmake DESTINATION ${package_dir})

# The prefix is known only when installing (--prefix), so the pkg-config file is written then.
# Outside /usr the loader may not find the library, so there the flags carry its folder.
install(CODE "
  set(description \"${PROJECT_DESCRIPTION}\")
  set(version ${PROJECT_VERSION})
  get_filename_component(prefix \"\${CMAKE_INSTALL_PREFIX}\" ABSOLUTE)
  get_filename_component(libdir \"${CMAKE_INSTALL_LIBDIR}\" ABSOLUTE BASE_DIR \"\${prefix}\")
  get_filename_component(includedir \"${CMAKE_INSTALL_INCLUDEDIR}\" ABSOLUTE BASE_DIR \"\${prefix}\")
  if(NOT prefix STREQUAL /usr)
    set(rpath \" -Wl,-rpath,\${libdir}\")
  endif()
  configure_file(\"${PROJECT_SOURCE_DIR}/cmake/polesmith.pc.in\" \"${PROJECT_BINARY_DIR}/polesmith.pc\" @ONLY)")
install(FILES ${PROJECT_BINARY_DIR}/polesmith.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

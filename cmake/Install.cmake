# What `cmake --install` puts in place, and the Debian package that `cpack` makes of it.

include(CMakePackageConfigHelpers)

install(TARGETS polesmith_command)
install(TARGETS polesmith EXPORT polesmith)
install(DIRECTORY include/polesmith TYPE INCLUDE)

install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs data TYPE DOC)

# The command writes its own man page and completion, so a cross build has neither.
function(polesmith_install_page file option destination)
  add_custom_command(OUTPUT ${file} COMMAND polesmith_command ${option} > ${file} DEPENDS polesmith_command)
  add_custom_target(page${option} ALL DEPENDS ${file})
  install(FILES ${PROJECT_BINARY_DIR}/${file} DESTINATION ${destination} ${ARGN})
endfunction()
if(NOT CMAKE_CROSSCOMPILING)
  polesmith_install_page(polesmith.1 --man ${CMAKE_INSTALL_MANDIR}/man1)
  polesmith_install_page(completion.bash --bash-completion ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
                         RENAME polesmith)
endif()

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

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "Polesmith developers")
set(CPACK_PACKAGE_DESCRIPTION "A command and a C library that design audio filters, prove their poles
and say exactly whether they are stable.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION sound)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
include(CPack)

# What is installed, and the Debian package of it.
include(CMakePackageConfigHelpers)

set(man_page ${PROJECT_BINARY_DIR}/tieout.1)
set(completion ${PROJECT_BINARY_DIR}/tieout.bash)
add_custom_command(TARGET tieout POST_BUILD
  COMMAND tieout man > ${man_page}
  COMMAND gzip -9nf ${man_page}
  COMMAND tieout completion > ${completion})

set(data ${CMAKE_INSTALL_DATADIR}/tieout)
set(cmake_files ${CMAKE_INSTALL_LIBDIR}/cmake/tieout)
install(TARGETS tieout)
install(TARGETS tieout_api EXPORT tieout)
install(EXPORT tieout NAMESPACE tieout:: FILE tieoutConfig.cmake DESTINATION ${cmake_files})
write_basic_package_version_file(${PROJECT_BINARY_DIR}/tieoutConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/tieoutConfigVersion.cmake DESTINATION ${cmake_files})
install(FILES ${PROJECT_SOURCE_DIR}/replay/api/tieout.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/tieout)
install(FILES ${man_page}.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${completion} RENAME tieout DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/schemas DESTINATION ${data} FILES_MATCHING PATTERN *.capnp)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/replay/tariffs/ DESTINATION ${data}/rules)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
# What the manual links to or loads, under the paths that it gives.
file(GLOB linked CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ../fixtures/bill/* ../fixtures/demo/* ../fixtures/examples/*
  ../fixtures/scenarios/* ../fixtures/seller/*.csv ../fixtures/seller/inputs/*
  ../replay/api/*.h ../replay/checker/*.mjs  ../replay/first_reader/* ../replay/tariffs/* ../schemas/*.capnp ../tests/bench/*.* ../tests/*/outside/*)
foreach(file IN LISTS linked)
  cmake_path(GET file PARENT_PATH folder)
  install(FILES ${PROJECT_SOURCE_DIR}/${file} DESTINATION ${CMAKE_INSTALL_DOCDIR}/${folder})
endforeach()
install(PROGRAMS ${PROJECT_SOURCE_DIR}/fixtures/authority DESTINATION ${CMAKE_INSTALL_DOCDIR}/fixtures)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Tieout project")
set(CPACK_PACKAGE_DESCRIPTION
  "Keeps every input and rule version as a signed event, recomputes any period\nfrom them, and traces each invoice line to its inputs.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION misc)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS tzdata)
include(CPack)

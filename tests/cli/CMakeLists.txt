tieout_tests(cli)
add_dependencies(cli_tests tieout_api)
set_source_files_properties(install_test.cc PROPERTIES COMPILE_DEFINITIONS
  "TIEOUT_BUILD=\"${PROJECT_BINARY_DIR}\";TIEOUT_SANITIZE=\"${TIEOUT_SANITIZE}\"")

# Never run here: it is built so that the compiler and the linter see it.
add_library(outside_example OBJECT outside/differences.cc outside/total.cc)
configure_file(${PROJECT_SOURCE_DIR}/replay/api/tieout.h include/tieout/tieout.h COPYONLY)
target_include_directories(outside_example SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/include)

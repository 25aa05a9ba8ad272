find_package(GTest REQUIRED)
include(GoogleTest)

# Tests are quick to run and slow to compile, so they are not optimised.
add_compile_options(-O0)

file(GLOB sources CONFIGURE_DEPENDS support/*.cc)
add_library(tieout_test_support STATIC ${sources})
target_link_libraries(tieout_test_support PUBLIC tieout_replay GTest::gmock GTest::gtest_main)
set_source_files_properties(support/workspace.cc PROPERTIES COMPILE_DEFINITIONS
  "TIEOUT_PROGRAM=\"$<TARGET_FILE:tieout>\";TIEOUT_SOURCE=\"${PROJECT_SOURCE_DIR}\"")
add_dependencies(tieout_test_support tieout)

# One program, NAME_tests, from every *_test.cc in the current folder. Further arguments are libraries.
function(tieout_tests name)
  file(GLOB sources CONFIGURE_DEPENDS *_test.cc)
  add_executable(${name}_tests ${sources})
  target_link_libraries(${name}_tests PRIVATE tieout_test_support ${ARGN})
  target_precompile_headers(${name}_tests PRIVATE ${TIEOUT_COMMON_HEADERS} <gmock/gmock.h>)
  gtest_discover_tests(${name}_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 900)
endfunction()

# One test for every *.test.mjs in the current folder. Further arguments are environment variables.
function(tieout_node_tests name)
  file(GLOB scripts CONFIGURE_DEPENDS *.test.mjs)
  set(environment TIEOUT_PROGRAM=$<TARGET_FILE:tieout> ${ARGN})
  foreach(script IN LISTS scripts)
    get_filename_component(stem ${script} NAME_WE)
    add_test(NAME ${name}.${stem} COMMAND node ${script})
    set_tests_properties(${name}.${stem} PROPERTIES TIMEOUT 900 ENVIRONMENT "${environment}")
  endforeach()
endfunction()

file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list IN LISTS lists)
  get_filename_component(folder ${list} DIRECTORY)
  add_subdirectory(${folder})
endforeach()

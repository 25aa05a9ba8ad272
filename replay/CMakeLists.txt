# Takes a pattern, or the path of a file that the build makes.
function(embed function files)
  if(files MATCHES "[*]")
    file(GLOB files CONFIGURE_DEPENDS ${files})
  endif()
  string(REPLACE ";" "|" joined "${files}")
  add_custom_command(
    OUTPUT ${function}.cc
    COMMAND ${CMAKE_COMMAND} -DFUNCTION=${function} -DOUTPUT=${function}.cc "-DFILES=${joined}"
            -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
    DEPENDS ${files} embed.cmake
    VERBATIM)
  target_sources(tieout_replay PRIVATE ${function}.cc)
  set_source_files_properties(${function}.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                              COMPILE_OPTIONS -Wno-overlength-strings SKIP_PRECOMPILE_HEADERS ON)
endfunction()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
list(FILTER sources EXCLUDE REGEX /api/tieout\\.cc$)
add_library(tieout_replay STATIC ${sources})
embed(embedded_tariffs tariffs/*.rule)
embed(embedded_styles documents/*.css)
embed(embedded_demo ${PROJECT_SOURCE_DIR}/fixtures/demo/*.csv)
embed(embedded_bill ${PROJECT_SOURCE_DIR}/fixtures/bill/*)
file(GLOB checker_sources CONFIGURE_DEPENDS checker/*)
add_custom_command(
  OUTPUT ${PROJECT_BINARY_DIR}/checker.html
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=${PROJECT_BINARY_DIR}/checker.html -P ${CMAKE_CURRENT_SOURCE_DIR}/checker/join.cmake
  DEPENDS ${checker_sources}
  VERBATIM)
embed(embedded_checker ${PROJECT_BINARY_DIR}/checker.html)
target_link_libraries(tieout_replay
  PUBLIC tieout_ledger
  PRIVATE absl::flat_hash_map absl::time PkgConfig::libzip PkgConfig::pugixml ${XLSXWRITER}
          PkgConfig::zlib PkgConfig::libolecf PkgConfig::libbfio)
target_precompile_headers(tieout_replay PRIVATE ${TIEOUT_COMMON_HEADERS})

tieout_units(tieout_replay COLD catalog documents evidence ferc language scenario)
# g++ stops inlining in a unit of this size, and then calls even the accessors of a cell.
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/tieout_replay.dir/Unity/unity_engine_cxx.cxx
                            PROPERTIES COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU>:--param=inline-unit-growth=400>)

# What other programs link: one shared library that exports api/tieout.h and nothing else.
# That header only grows, so programs linked against any release keep loading libtieout.so.1.
add_library(tieout_api SHARED api/tieout.cc)
set_target_properties(tieout_api PROPERTIES
  OUTPUT_NAME tieout EXPORT_NAME tieout VERSION ${PROJECT_VERSION} SOVERSION 1)
target_link_libraries(tieout_api PRIVATE tieout_replay)
target_include_directories(tieout_api INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(tieout_api INTERFACE cxx_std_17)

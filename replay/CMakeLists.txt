function(embed function pattern)
  file(GLOB files CONFIGURE_DEPENDS ${pattern})
  string(REPLACE ";" "|" joined "${files}")
  add_custom_command(
    OUTPUT ${function}.cc
    COMMAND ${CMAKE_COMMAND} -DFUNCTION=${function} -DOUTPUT=${function}.cc "-DFILES=${joined}"
            -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
    DEPENDS ${files} embed.cmake
    VERBATIM)
  target_sources(tieout_replay PRIVATE ${function}.cc)
endfunction()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_library(tieout_replay STATIC ${sources})
embed(embedded_tariffs tariffs/*.rule)
embed(embedded_styles documents/*.css)
embed(embedded_demo ${PROJECT_SOURCE_DIR}/fixtures/demo/*.csv)
target_link_libraries(tieout_replay
  PUBLIC tieout_ledger
  PRIVATE absl::flat_hash_map absl::time PkgConfig::libzip PkgConfig::pugixml PkgConfig::xlsxwriter)

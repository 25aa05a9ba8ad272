tieout_tests(ledger PkgConfig::rocksdb PkgConfig::capnp)
target_sources(ledger_tests PRIVATE scratch.cc)

# A sanitizer's runtime must be the first library loaded, so nothing can be preloaded under one.
if(NOT TIEOUT_SANITIZE)
  add_library(tieout_faults MODULE faults.cc)
  target_link_libraries(tieout_faults PRIVATE ${CMAKE_DL_LIBS})
  add_dependencies(ledger_tests tieout_faults)
  set_source_files_properties(crash_test.cc PROPERTIES
    COMPILE_DEFINITIONS TIEOUT_FAULTS="$<TARGET_FILE:tieout_faults>")
endif()

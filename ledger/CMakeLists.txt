file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_library(tieout_ledger STATIC ${sources})
target_link_libraries(tieout_ledger
  PUBLIC tieout_schemas fmt::fmt
  PRIVATE absl::strings OpenSSL::Crypto TBB::tbb PkgConfig::capnp PkgConfig::rocksdb PkgConfig::libzstd)
target_precompile_headers(tieout_ledger PRIVATE ${TIEOUT_COMMON_HEADERS})
tieout_units(tieout_ledger COLD export trust)
set_source_files_properties(base/release.cc PROPERTIES COMPILE_DEFINITIONS TIEOUT_VERSION="${PROJECT_VERSION}")

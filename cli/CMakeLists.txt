find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
pkg_check_modules(libmicrohttpd REQUIRED IMPORTED_TARGET libmicrohttpd)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_executable(tieout ${sources})
set_target_properties(tieout PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(tieout PRIVATE tieout_replay CLI11::CLI11 nlohmann_json::nlohmann_json
  PkgConfig::libmicrohttpd OpenSSL::Crypto)
target_precompile_headers(tieout PRIVATE ${TIEOUT_COMMON_HEADERS})

tieout_units(tieout COLD books cli commands explorer options trust)

include(install.cmake)

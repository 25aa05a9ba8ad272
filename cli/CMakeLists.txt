find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_executable(tieout ${sources})
set_target_properties(tieout PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(tieout PRIVATE tieout_replay CLI11::CLI11 nlohmann_json::nlohmann_json)
target_precompile_headers(tieout PRIVATE ${TIEOUT_COMMON_HEADERS})

# Commands only parse, call and print, so they are built for compile time.
file(GLOB thin *.cc commands/*.cc)
list(FILTER thin EXCLUDE REGEX "listing|terminal")
set_source_files_properties(${thin} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)

include(install.cmake)

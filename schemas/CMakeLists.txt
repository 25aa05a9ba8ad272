find_program(CAPNP capnp REQUIRED)
set(generated ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated}/schemas)
file(GLOB schemas CONFIGURE_DEPENDS *.capnp)
set(sources "")
foreach(schema IN LISTS schemas)
  get_filename_component(name ${schema} NAME)
  add_custom_command(
    OUTPUT ${generated}/schemas/${name}.c++ ${generated}/schemas/${name}.h
    COMMAND ${CAPNP} compile --src-prefix=${PROJECT_SOURCE_DIR} -oc++:${generated} ${schema}
    DEPENDS ${schema})
  list(APPEND sources ${generated}/schemas/${name}.c++)
endforeach()

add_library(tieout_schemas OBJECT ${sources})
target_compile_options(tieout_schemas PRIVATE -w -include ${CMAKE_CURRENT_SOURCE_DIR}/kj_compat.h)
target_include_directories(tieout_schemas PUBLIC ${PROJECT_SOURCE_DIR})
target_include_directories(tieout_schemas SYSTEM PUBLIC ${generated})

# Writes the checker as one file:  cmake -DOUTPUT=checker.html -P join.cmake
#
# It is page.html, with page.css and the modules in place of @STYLE@ and @SCRIPT@. Each module stands as it is, less
# its imports and after those that it imports. So top-level names must be unique, and no import may rename one.

cmake_minimum_required(VERSION 3.25)

set(import "\nimport [^;]* from \"\\./([a-z_]+\\.mjs)\";")

function(append_module name)
  get_property(seen GLOBAL PROPERTY seen)
  if(name IN_LIST seen)
    return()
  endif()
  set_property(GLOBAL APPEND PROPERTY seen ${name})
  file(READ ${CMAKE_CURRENT_LIST_DIR}/${name} text)
  set(text "\n// ==== ${name} ====\n${text}")
  # An import of types alone, in a comment, does not count.
  string(REPLACE "\";" "\"!" semicolons_marked "${text}")
  string(REGEX MATCHALL "from \"\\./[a-z_]+\\.mjs\"!" imported "${semicolons_marked}")
  foreach(other IN LISTS imported)
    string(REGEX MATCH "[a-z_]+\\.mjs" other ${other})
    append_module(${other})
  endforeach()
  string(REGEX REPLACE "${import}" "" text "${text}")
  set_property(GLOBAL APPEND_STRING PROPERTY script "${text}")
endfunction()

append_module(page.mjs)
get_property(SCRIPT GLOBAL PROPERTY script)
file(READ ${CMAKE_CURRENT_LIST_DIR}/page.css STYLE)
configure_file(${CMAKE_CURRENT_LIST_DIR}/page.html ${OUTPUT} @ONLY)
file(TOUCH ${OUTPUT})

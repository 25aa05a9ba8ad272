cmake_minimum_required(VERSION 3.25)
project(tieout VERSION 2.0.0 LANGUAGES CXX
        DESCRIPTION "Audit ledger and replay tool for NYISO and PJM settlements")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

option(TIEOUT_TESTS "Build the tests" ON)
option(TIEOUT_UNITS "Compile each folder as one unit" ON)
set(TIEOUT_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_SLOPPINESS=pch_defines,time_macros CCACHE_DEPEND=1 ${CCACHE})
endif()
find_program(MOLD mold)
if(MOLD AND NOT CMAKE_CROSSCOMPILING)
  add_link_options(-fuse-ld=mold)
endif()

# A newer compiler's new warning must not stop a user's build, so only CI makes them errors.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion)
# A char is signed on amd64 and not on arm64, and every processor must read the same bytes alike.
add_compile_options(-fsigned-char)
# g++ 12 reports overlaps and overflows inside std::string that cannot happen (GCC bugs 105329 and 105651).
add_compile_options("$<$<CXX_COMPILER_ID:GNU>:-Wno-restrict;-Wno-stringop-overflow;-Wno-maybe-uninitialized>")
# It also takes each file of a unit (see tieout_units) for a header.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
# clang 19 reports a deprecated call inside libstdc++ 12's own stable_sort.
add_compile_options($<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations>)
add_link_options(LINKER:--as-needed)
if(TIEOUT_SANITIZE)
  add_compile_options(-fsanitize=${TIEOUT_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_compile_definitions(_GLIBCXX_ASSERTIONS TIEOUT_SANITIZED)
  add_link_options(-fsanitize=${TIEOUT_SANITIZE})
endif()

include(GNUInstallDirs)
find_package(absl REQUIRED)
find_package(fmt REQUIRED)
find_package(OpenSSL 3 REQUIRED)
find_package(TBB REQUIRED)
find_package(PkgConfig REQUIRED)
foreach(library capnp rocksdb libzstd libzip zlib libolecf libbfio pugixml)
  pkg_check_modules(${library} REQUIRED IMPORTED_TARGET ${library})
endforeach()
# Its pkg-config file would bring in minizip, whose zip.h hides libzip's.
find_library(XLSXWRITER xlsxwriter REQUIRED)

# Parsing these is most of the time that a file takes to compile.
set(TIEOUT_COMMON_HEADERS <algorithm> <array> <deque> <filesystem> <functional> <map> <memory> <memory_resource>
    <mutex> <optional> <set> <span> <string> <variant> <vector> <fmt/core.h>)

# On amd64 g++ 14 sets these from -O2 up, and a unit built with -O1 needs them to use the precompiled headers.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
  add_compile_options("$<$<STREQUAL:${CMAKE_SYSTEM_PROCESSOR},x86_64>:-munroll-only-small-loops;-mvzeroupper>")
  # It also takes any reference from a function that was given a temporary for a dangling one.
  add_compile_options(-Wno-dangling-reference)
endif()

# Files mostly repeat each other's headers, so each folder is compiled as one unit, and names must be unique in it.
# The folders named after COLD take little of a run's time, and are built for compile time.
function(tieout_units target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" COLD)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${TIEOUT_UNITS} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME folder)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP "${folder}")
  endforeach()
  foreach(folder IN LISTS arg_COLD)
    set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.dir/Unity/unity_${folder}_cxx.cxx
                                PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
  endforeach()
endfunction()

# Includes point one way: cli -> replay -> ledger -> schemas.
add_subdirectory(schemas)
add_subdirectory(ledger)
add_subdirectory(replay)
add_subdirectory(cli)
if(TIEOUT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

# A program of someone else's, built against an installed Tieout.
cmake_minimum_required(VERSION 3.25)
project(total LANGUAGES CXX)

find_package(tieout 1 REQUIRED)
add_executable(total total.cc)
target_link_libraries(total PRIVATE tieout::tieout)
add_executable(differences differences.cc)
target_link_libraries(differences PRIVATE tieout::tieout)

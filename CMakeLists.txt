cmake_minimum_required(VERSION 3.25)
project(gr-breath VERSION 1.0.0 LANGUAGES CXX C)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra)

include(GNUInstallDirs)
include(cmake/FindInterpreter.cmake)
find_package(Gnuradio 3.10 REQUIRED COMPONENTS fft)
find_package(pybind11 REQUIRED)

add_subdirectory(lib)
add_subdirectory(python/breath)

install(DIRECTORY include/gnuradio DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY grc/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks)
install(PROGRAMS apps/gr_breath DESTINATION ${CMAKE_INSTALL_BINDIR})

# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.18)
project(gr-mbbp VERSION 0.1.0 LANGUAGES C CXX)

option(MBBP_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_options(-Wall -Wextra -Wshadow $<$<BOOL:${MBBP_WERROR}>:-Werror>)

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

find_package(Threads REQUIRED)
find_package(hwy 1.0 REQUIRED)
# This also sets PYTHON_EXECUTABLE to the Python that GNU Radio belongs to.
find_package(Gnuradio 3.10 REQUIRED)
# The system's pybind11: a block's base class is found only with the one GNU Radio used.
find_package(pybind11 REQUIRED)

include(GNUInstallDirs)
if(SKBUILD)
    # A wheel holds gnuradio/mbbp/ alone, with the library and the GRC files inside it.
    set(MBBP_PYTHON_DIR gnuradio/mbbp)
    set(MBBP_LIBRARY_DIR ${MBBP_PYTHON_DIR})
    set(MBBP_GRC_DIR ${MBBP_PYTHON_DIR}/grc)
    set(CMAKE_INSTALL_RPATH $ORIGIN)
else()
    set(MBBP_PYTHON_DIR ${GR_PYTHON_DIR}/gnuradio/mbbp)
    set(MBBP_LIBRARY_DIR ${CMAKE_INSTALL_LIBDIR})
    set(MBBP_GRC_DIR ${GRC_BLOCKS_DIR})
    install(DIRECTORY include/ TYPE INCLUDE)
endif()

add_subdirectory(lib)
add_subdirectory(python/mbbp)
install(DIRECTORY grc/ DESTINATION ${MBBP_GRC_DIR})

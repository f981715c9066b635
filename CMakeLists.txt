# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.18)
project(gr-mbbp VERSION 0.2.0 LANGUAGES C CXX
    DESCRIPTION "Soft-decision decoding of short block codes for GNU Radio")

option(MBBP_WERROR "Treat compiler warnings as errors" OFF)
option(MBBP_CORE_ONLY "Build only the core and its test, which need no GNU Radio" OFF)
set(MBBP_SANITIZER "" CACHE STRING "address (with UBSan) or thread")
set(MBBP_SKIP_TARGETS "" CACHE STRING "Highway targets to leave out, such as AVX3;SSE4")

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
if(MBBP_SANITIZER)
    include(cmake/sanitizers.cmake)
endif()

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

# Activating an environment puts only its programs before the system's.
if(EXISTS "$ENV{CONDA_PREFIX}/lib/cmake/gnuradio")
    list(APPEND CMAKE_PREFIX_PATH "$ENV{CONDA_PREFIX}")
endif()

# Only pip builds the Python package without the blocks.
if(MBBP_CORE_ONLY)
    set(MBBP_HAS_BLOCKS OFF)
elseif(SKBUILD)
    execute_process(COMMAND ${Python_EXECUTABLE} ${PROJECT_SOURCE_DIR}/cmake/wheel_kind.py
        OUTPUT_VARIABLE MBBP_HAS_BLOCKS OUTPUT_STRIP_TRAILING_WHITESPACE RESULT_VARIABLE failed)
    if(failed)
        message(FATAL_ERROR "cmake/wheel_kind.py could not tell whether to build the blocks")
    endif()
else()
    set(MBBP_HAS_BLOCKS ON)
endif()

find_package(Threads REQUIRED)
if(MBBP_HAS_BLOCKS)
    include(cmake/gnuradio.cmake)
    include(cmake/pybind11.cmake)
elseif(NOT MBBP_CORE_ONLY)
    include(cmake/no_gnuradio.cmake)
endif()
if(NOT MBBP_CORE_ONLY)
    include(cmake/layout.cmake)
endif()
include(cmake/highway.cmake)

add_subdirectory(lib)
add_subdirectory(tests/native EXCLUDE_FROM_ALL)
if(NOT MBBP_CORE_ONLY)
    add_subdirectory(python/mbbp)
    include(cmake/install.cmake)
endif()

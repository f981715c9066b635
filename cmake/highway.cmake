# SPDX-License-Identifier: GPL-3.0-or-later
# Finds the system's Highway. Without one, it downloads a release and links that statically.

find_package(hwy 1.0.3 QUIET)
if(hwy_FOUND)
    return()
endif()

set(MBBP_HIGHWAY_URL "$ENV{MBBP_HIGHWAY_URL}")
if(NOT MBBP_HIGHWAY_URL)
    set(MBBP_HIGHWAY_URL https://github.com/google/highway/archive/refs/tags/1.2.0.tar.gz)
endif()
message(NOTICE "Highway 1.0.3 or later was not found, so 1.2.0 is built from ${MBBP_HIGHWAY_URL}. "
    "If that is out of reach, install Highway (libhwy-dev with apt, libhwy with conda), or set "
    "the environment variable MBBP_HIGHWAY_URL to the full path of a copy of the archive.")

if(POLICY CMP0135)
    cmake_policy(SET CMP0135 NEW) # unpacked files get the time of unpacking
endif()
include(FetchContent)
FetchContent_Declare(highway URL "${MBBP_HIGHWAY_URL}"
    URL_HASH SHA256=7e0be78b8318e8bdbf6fa545d2ecb4c90f947df03f7aadc42c1967f019e63343)
foreach(part EXAMPLES INSTALL TESTS)
    set(HWY_ENABLE_${part} OFF CACHE INTERNAL "")
endforeach()
set(HWY_FORCE_STATIC_LIBS ON CACHE INTERNAL "")
FetchContent_MakeAvailable(highway)
set_property(DIRECTORY "${highway_SOURCE_DIR}" PROPERTY EXCLUDE_FROM_ALL ON)

foreach(library hwy hwy_contrib)
    add_library(hwy::${library} ALIAS ${library})
    # Our choice of warnings is not for other people's code.
    target_compile_options(${library} PRIVATE -w)
    set_target_properties(${library} PROPERTIES
        INTERFACE_SYSTEM_INCLUDE_DIRECTORIES "${highway_SOURCE_DIR}")
endforeach()

# Highway has a sort for each type of key, and all must be linked. Their vector code takes minutes
# to compile, so only the one that lib/ calls gets it: uint32_t, ascending. The others still work.
file(GLOB unused_sorts "${highway_SOURCE_DIR}/hwy/contrib/sort/vqsort_*.cc")
list(FILTER unused_sorts EXCLUDE REGEX "vqsort_u32a\\.cc$")
set_source_files_properties(${unused_sorts} TARGET_DIRECTORY hwy_contrib
    PROPERTIES COMPILE_DEFINITIONS HWY_COMPILE_ONLY_SCALAR)

if(MBBP_LICENSE_DIR)
    install(FILES "${highway_SOURCE_DIR}/LICENSE" "${highway_SOURCE_DIR}/LICENSE-BSD3"
        DESTINATION "${MBBP_LICENSE_DIR}/highway")
endif()

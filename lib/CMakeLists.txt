# SPDX-License-Identifier: GPL-3.0-or-later

# The core is a target of its own so that it cannot come to depend on GNU Radio.
file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS
    code/*.cc decode/*.cc radio/*.cc sim/*.cc simd/*.cc)
add_library(mbbp-core OBJECT ${core_sources})
target_include_directories(mbbp-core PUBLIC . ../include)
target_link_libraries(mbbp-core PUBLIC hwy::hwy hwy::hwy_contrib Threads::Threads)

# A multiply-add that the compiler fuses on one instruction set only would round differently.
target_compile_options(mbbp-core PRIVATE -ffp-contract=off)

# This changes no result, and lets the compiler make vectors of loops that clamp their values.
target_compile_options(mbbp-core PRIVATE -fno-trapping-math)

# Their short loops run a tenth faster or slower by where the linker happens to put them.
file(GLOB algebraic_sources CONFIGURE_DEPENDS decode/algebraic/*.cc)
set_source_files_properties(${algebraic_sources} PROPERTIES COMPILE_OPTIONS -falign-loops=32)

# Only the targets of simd/instruction_set.cc. The scalar one is built even where vectors are the
# baseline, and is the same with every compiler: some would get Highway's emulated vectors instead.
set(targets AVX3 AVX2 SSE4 NEON SCALAR)
list(REMOVE_ITEM targets "" ${MBBP_SKIP_TARGETS})
list(JOIN targets "|HWY_" targets)
target_compile_definitions(mbbp-core PRIVATE
    HWY_COMPILE_ALL_ATTAINABLE HWY_BROKEN_EMU128=1 "HWY_DISABLED_TARGETS=(~(HWY_${targets}))")

# Highway compiles its NEON code with +crypto, but GCC gives that to no implicit constructor, so a
# class that holds a vector would not compile. The compiler uses none of these instructions unasked.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
    list(APPEND MBBP_KERNEL_OPTIONS -march=armv8-a+crypto)
endif()
file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS *_kernels.cc)
set_source_files_properties(${kernel_sources} PROPERTIES COMPILE_OPTIONS "${MBBP_KERNEL_OPTIONS}")

# In a unity build a folder's sources are one. Those that Highway includes again stay alone.
foreach(source IN LISTS core_sources)
    file(STRINGS ${source} is_included_again REGEX foreach_target.h)
    if(NOT is_included_again)
        get_filename_component(folder ${source} DIRECTORY)
        get_filename_component(folder ${folder} NAME)
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
    endif()
endforeach()
set_target_properties(mbbp-core PROPERTIES UNITY_BUILD_MODE GROUP)

if(MBBP_CORE_ONLY)
    return()
endif()

add_library(gnuradio-mbbp SHARED)
target_include_directories(gnuradio-mbbp PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(gnuradio-mbbp PUBLIC cxx_std_17)
target_link_libraries(gnuradio-mbbp PRIVATE mbbp-core)
if(MBBP_HAS_BLOCKS)
    file(GLOB block_sources CONFIGURE_DEPENDS blocks/*.cc)
    target_sources(gnuradio-mbbp PRIVATE ${block_sources})
    target_link_libraries(gnuradio-mbbp PUBLIC gnuradio::gnuradio-runtime gnuradio::gnuradio-fec)
else()
    # Another name, so that the loader cannot take an installed library with blocks for this one.
    set_target_properties(gnuradio-mbbp PROPERTIES OUTPUT_NAME mbbp)
endif()

# A wheel cannot hold the links that go with a versioned name.
if(NOT SKBUILD)
    # Before 1.0, a minor release may change the interface.
    set_target_properties(gnuradio-mbbp PROPERTIES
        VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
endif()
install(TARGETS gnuradio-mbbp EXPORT gnuradio-mbbp
    LIBRARY DESTINATION ${MBBP_LIBRARY_DIR}
    INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})

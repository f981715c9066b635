# SPDX-License-Identifier: GPL-3.0-or-later
# Finds a pybind11 whose modules can share types with GNU Radio's. They do so through a key, which
# holds the version of pybind11's internals and, on most systems, the compiler's ABI.

# The key's version in GNU Radio's own module; empty if that cannot be read.
function(gnuradios_internals result)
    ask_python(module "${PYTHON_EXECUTABLE}"
        "from gnuradio.gr import gr_python; print(gr_python.__file__)")
    if(EXISTS "${module}")
        file(STRINGS "${module}" key REGEX "__pybind11_internals_v[0-9]+" LIMIT_COUNT 1)
    endif()
    string(REGEX REPLACE ".*__pybind11_internals_v([0-9]+).*" "\\1" version "${key}")
    set(${result} "${version}" PARENT_SCOPE)
endfunction()

# The same for the pybind11 that was found. It can depend on Python's version, so ask the compiler.
function(found_internals result)
    set(folders ${pybind11_INCLUDE_DIR} ${PYTHON_INCLUDE_DIRS})
    list(TRANSFORM folders PREPEND -I)
    execute_process(COMMAND ${CMAKE_CXX_COMPILER} -std=c++17 -E -dM ${folders}
        -x c++ ${pybind11_INCLUDE_DIR}/pybind11/pybind11.h OUTPUT_VARIABLE macros ERROR_QUIET)
    string(REGEX MATCH "#define PYBIND11_INTERNALS_VERSION ([0-9]+)" line "${macros}")
    set(${result} "${CMAKE_MATCH_1}" PARENT_SCOPE)
endfunction()

get_target_property(headers gnuradio::gnuradio-runtime INTERFACE_INCLUDE_DIRECTORIES)
list(TRANSFORM headers APPEND /.. OUTPUT_VARIABLE prefixes)
find_program(GNURADIO_CONFIG_INFO gnuradio-config-info HINTS ${prefixes} PATH_SUFFIXES bin REQUIRED)
# Early releases of 3.10 do not say which they used.
execute_process(COMMAND ${GNURADIO_CONFIG_INFO} --pybind OUTPUT_VARIABLE answer ERROR_QUIET)
string(REGEX MATCH "^[0-9]+(\\.[0-9]+)+" gnuradios_pybind11 "${answer}")

if(MBBP_PYBIND11_VERSION)
    find_package(pybind11 ${MBBP_PYBIND11_VERSION} EXACT QUIET)
else()
    # The likeliest to fit come first, so that one from pip is passed over.
    if(gnuradios_pybind11)
        find_package(pybind11 ${gnuradios_pybind11} EXACT QUIET)
    endif()
    if(NOT pybind11_FOUND)
        find_package(pybind11 QUIET PATHS ${prefixes} NO_DEFAULT_PATH)
    endif()
    if(NOT pybind11_FOUND)
        find_package(pybind11 QUIET)
    endif()
endif()

how_to_install(cure pybind11-dev pybind11=${gnuradios_pybind11})
if(NOT pybind11_FOUND)
    message(FATAL_ERROR "pybind11 ${MBBP_PYBIND11_VERSION} was not found. GNU Radio was built "
        "with version ${gnuradios_pybind11}:\n  ${cure}")
elseif(NOT MBBP_PYBIND11_VERSION)
    gnuradios_internals(needed)
    found_internals(found)
    if(needed AND found AND NOT found EQUAL needed)
        set(folder "${pybind11_DIR}")
        unset(pybind11_DIR CACHE) # so that the next run looks again
        message(FATAL_ERROR
            "The blocks would not load: pybind11 ${pybind11_VERSION} in ${folder} has internals of "
            "version ${found}, and GNU Radio's ${gnuradios_pybind11} has version ${needed}:\n"
            "  ${cure}\n"
            "To try it all the same, pass -DMBBP_PYBIND11_VERSION=${pybind11_VERSION}.")
    endif()
endif()

add_subdirectory(cmake/binding_probe EXCLUDE_FROM_ALL)

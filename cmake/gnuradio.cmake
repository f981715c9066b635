# SPDX-License-Identifier: GPL-3.0-or-later
# Finds GNU Radio, and the Python, NumPy and pybind11 that it works with.

# This also sets PYTHON_EXECUTABLE to the Python that GNU Radio belongs to.
find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks fec)

# Isolated, so that the answer is the interpreter's own and not that of pip's build environment.
function(ask_python result python statements)
    execute_process(COMMAND ${python} -I -c "import os, site, sys; ${statements}"
        OUTPUT_VARIABLE answer OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
    set(${result} "${answer}" PARENT_SCOPE)
endfunction()

if(SKBUILD)
    set(identity "print(os.path.realpath(sys.base_prefix), sys.version_info[:2])")
    ask_python(gnuradios_python "${PYTHON_EXECUTABLE}" "${identity}")
    ask_python(pips_python "${Python_EXECUTABLE}" "${identity}")
    if(NOT pips_python STREQUAL gnuradios_python)
        message(FATAL_ERROR
            "GNU Radio belongs to ${PYTHON_EXECUTABLE}, but this pip runs on another Python, "
            "${Python_EXECUTABLE}. Use the pip of a venv made by\n"
            "  ${PYTHON_EXECUTABLE} -m venv --system-site-packages FOLDER")
    endif()
endif()

ask_python(MBBP_NUMPY_VERSION "${PYTHON_EXECUTABLE}" "import numpy; print(numpy.__version__)")
if(NOT MBBP_NUMPY_VERSION)
    message(FATAL_ERROR "${PYTHON_EXECUTABLE} has no NumPy. Install it as GNU Radio was; "
        "on Debian: sudo apt install python3-numpy")
endif()

# Asking for the version passes over another pybind11 that comes first, such as pip's.
if(NOT MBBP_PYBIND11_VERSION)
    get_target_property(headers gnuradio::gnuradio-runtime INTERFACE_INCLUDE_DIRECTORIES)
    list(TRANSFORM headers APPEND /../bin OUTPUT_VARIABLE programs)
    find_program(GNURADIO_CONFIG_INFO gnuradio-config-info HINTS ${programs} REQUIRED)
    execute_process(COMMAND ${GNURADIO_CONFIG_INFO} --pybind OUTPUT_VARIABLE answer)
    string(REGEX MATCH "^[0-9]+(\\.[0-9]+)+" MBBP_PYBIND11_VERSION "${answer}")
endif()
if(MBBP_PYBIND11_VERSION)
    find_package(pybind11 ${MBBP_PYBIND11_VERSION} EXACT QUIET)
    if(NOT pybind11_FOUND)
        message(FATAL_ERROR
            "The blocks load only if built with GNU Radio's own pybind11, and version "
            "${MBBP_PYBIND11_VERSION} was not found. Install it as GNU Radio was; on Debian:\n"
            "  sudo apt install pybind11-dev\n"
            "To try another version all the same, name it in -DMBBP_PYBIND11_VERSION=.")
    endif()
else()
    # Early releases of 3.10 do not say which they used.
    find_package(pybind11 REQUIRED)
endif()

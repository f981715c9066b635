# SPDX-License-Identifier: GPL-3.0-or-later
# Finds GNU Radio, and the Python and NumPy that it works with.

# This also sets PYTHON_EXECUTABLE to the Python that GNU Radio belongs to.
find_package(Gnuradio 3.10 COMPONENTS blocks fec)
if(NOT Gnuradio_FOUND)
    message(FATAL_ERROR "The blocks need GNU Radio 3.10 and its headers, which were not found "
        "(gnuradio-dev with apt, gnuradio-core with conda). To build all but the blocks:\n"
        "  MBBP_BLOCKS=OFF pip install .")
endif()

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

ask_python(MBBP_GNURADIO_PREFIX "${PYTHON_EXECUTABLE}" "print(sys.base_prefix)")
if(EXISTS "${MBBP_GNURADIO_PREFIX}/conda-meta")
    set(MBBP_CONDA ON)
endif()

# The command that installs a package in the way that GNU Radio was installed.
function(how_to_install result debian_name conda_name)
    if(MBBP_CONDA)
        set(${result} "conda install -c conda-forge ${conda_name}" PARENT_SCOPE)
    elseif(EXISTS /etc/debian_version)
        set(${result} "sudo apt install ${debian_name}" PARENT_SCOPE)
    else()
        set(${result} "install ${conda_name} from where GNU Radio came" PARENT_SCOPE)
    endif()
endfunction()

ask_python(MBBP_NUMPY_VERSION "${PYTHON_EXECUTABLE}" "import numpy; print(numpy.__version__)")
if(NOT MBBP_NUMPY_VERSION)
    how_to_install(cure python3-numpy numpy)
    message(FATAL_ERROR "${PYTHON_EXECUTABLE} has no NumPy:\n  ${cure}")
endif()

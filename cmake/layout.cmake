# SPDX-License-Identifier: GPL-3.0-or-later
# Where each part is installed, and how the parts find one another if the prefix is moved.

if(MBBP_CONDA AND CMAKE_INSTALL_PREFIX_INITIALIZED_TO_DEFAULT)
    set(CMAKE_INSTALL_PREFIX "${MBBP_GNURADIO_PREFIX}" CACHE PATH "Where to install" FORCE)
endif()
include(GNUInstallDirs)

function(path_between result from to)
    get_filename_component(from "${from}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
    get_filename_component(to "${to}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
    file(RELATIVE_PATH path "${from}" "${to}")
    set(${result} "${path}" PARENT_SCOPE)
endfunction()

if(SKBUILD_STATE STREQUAL editable)
    # Under a name that no module can have. Given a folder gnuradio, the import hook of
    # scikit-build-core would put it in the place of GNU Radio's own package.
    set(MBBP_EDITABLE_DIR gr-mbbp-editable)
    set(MBBP_PYTHON_DIR ${MBBP_EDITABLE_DIR}/gnuradio/mbbp)
    set(MBBP_LIBRARY_DIR ${MBBP_PYTHON_DIR})
    set(MBBP_GRC_DIR ${PROJECT_SOURCE_DIR}/grc)
elseif(SKBUILD)
    # A wheel holds gnuradio/mbbp/ alone, with the library and the GRC files inside it.
    set(MBBP_PYTHON_DIR gnuradio/mbbp)
    set(MBBP_LIBRARY_DIR ${MBBP_PYTHON_DIR})
    set(MBBP_GRC_DIR ${MBBP_PYTHON_DIR}/grc)
else()
    if(NOT DEFINED CACHE{GR_PYTHON_DIR})
        # For /usr GNU Radio's choice is site-packages, which Debian's Python does not search.
        ask_python(searched "${PYTHON_EXECUTABLE}" "print(*site.getsitepackages(), sep=chr(59))")
        foreach(folder IN LISTS searched)
            path_between(below_prefix . "${folder}")
            if(below_prefix MATCHES "^lib")
                set(GR_PYTHON_DIR ${below_prefix})
                break()
            endif()
        endforeach()
    endif()
    set(MBBP_PYTHON_DIR ${GR_PYTHON_DIR}/gnuradio/mbbp)
    set(MBBP_LIBRARY_DIR ${CMAKE_INSTALL_LIBDIR})
    set(MBBP_GRC_DIR ${GRC_BLOCKS_DIR})
endif()

# For the licences of libraries that are linked statically.
if(SKBUILD)
    set(MBBP_LICENSE_DIR "${SKBUILD_METADATA_DIR}/licenses")
else()
    set(MBBP_LICENSE_DIR "${CMAKE_INSTALL_DOCDIR}")
endif()

if(MBBP_EDITABLE_DIR)
    set(MBBP_GRC_FROM_PACKAGE "${MBBP_GRC_DIR}")
else()
    path_between(MBBP_GRC_FROM_PACKAGE "${MBBP_PYTHON_DIR}" "${MBBP_GRC_DIR}")
endif()

# With these the module loads without ldconfig, and from a GNU Radio in a prefix of its own.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
if(SKBUILD OR NOT CMAKE_INSTALL_FULL_LIBDIR IN_LIST CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES)
    path_between(library_from_package "${MBBP_PYTHON_DIR}" "${MBBP_LIBRARY_DIR}")
    set(MBBP_MODULE_RPATH "$ORIGIN/${library_from_package}")
endif()

# SPDX-License-Identifier: GPL-3.0-or-later
# Sets MBBP_BINDING_DEFINITIONS to those with which this GNU Radio's helper compiles bindings.
# They differ by packager: conda-forge's take the compiler's ABI out of pybind11's key.
#
# The helper makes one module, with gr_modtool's docstring templates. We have four and no
# templates, so it gets a module that is never built.

include(GrPybind)

set(PROJECT_SOURCE_DIR ${CMAKE_CURRENT_BINARY_DIR})
set(empty ${PROJECT_SOURCE_DIR}/empty.cc)
file(CONFIGURE OUTPUT ${empty} CONTENT "")
file(CONFIGURE OUTPUT ${PROJECT_SOURCE_DIR}/docs/doxygen/pydoc_macros.h CONTENT "")
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF) # or pybind11 would test the compiler for it
gr_pybind_make(mbbp . "" ${empty})

get_target_property(definitions mbbp_python INTERFACE_COMPILE_DEFINITIONS)
if(definitions)
    set(MBBP_BINDING_DEFINITIONS "${definitions}" PARENT_SCOPE)
endif()

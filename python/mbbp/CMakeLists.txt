# SPDX-License-Identifier: GPL-3.0-or-later

set(parts code decoder framing link modem packets simulation)
if(MBBP_HAS_BLOCKS)
    list(PREPEND parts blocks)
endif()
foreach(part IN LISTS parts)
    # NO_EXTRAS: link-time optimisation would only slow the build of this thin layer.
    pybind11_add_module(_${part} NO_EXTRAS bindings/${part}.cc)
    target_link_libraries(_${part} PRIVATE gnuradio-mbbp)
    target_compile_definitions(_${part} PRIVATE ${MBBP_BINDING_DEFINITIONS})
    set_target_properties(_${part} PROPERTIES INSTALL_RPATH "${MBBP_MODULE_RPATH}")
    install(TARGETS _${part} LIBRARY DESTINATION ${MBBP_PYTHON_DIR})
endforeach()
target_compile_definitions(_code PRIVATE MBBP_VERSION="${PROJECT_VERSION}")
# These have no public C++ interface.
target_include_directories(_modem PRIVATE ${PROJECT_SOURCE_DIR}/lib)
target_include_directories(_packets PRIVATE ${PROJECT_SOURCE_DIR}/lib)
target_include_directories(_simulation PRIVATE ${PROJECT_SOURCE_DIR}/lib)

# SPDX-License-Identifier: GPL-3.0-or-later
# Installs what is not compiled.

if(MBBP_HAS_BLOCKS)
    set(MBBP_GNURADIOS_PYTHON "${PYTHON_EXECUTABLE}")
endif()
configure_file(cmake/build.json.in build.json @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/build.json DESTINATION ${MBBP_PYTHON_DIR})

# The Python and the GRC files stay in the checkout.
if(MBBP_EDITABLE_DIR)
    configure_file(cmake/editable.py.in editable.py @ONLY)
    install(FILES ${PROJECT_BINARY_DIR}/editable.py DESTINATION ${MBBP_PYTHON_DIR} RENAME __init__.py)
    file(WRITE ${PROJECT_BINARY_DIR}/gr-mbbp.pth "${MBBP_EDITABLE_DIR}\n")
    install(FILES ${PROJECT_BINARY_DIR}/gr-mbbp.pth DESTINATION .)
    return()
endif()

install(DIRECTORY python/mbbp/ DESTINATION ${MBBP_PYTHON_DIR}
    FILES_MATCHING PATTERN *.py PATTERN *.pyi PATTERN py.typed PATTERN *.json
    PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE)
if(NOT MBBP_HAS_BLOCKS)
    return()
endif()
install(DIRECTORY grc/ DESTINATION ${MBBP_GRC_DIR})

# The rest is pip's job, or has no place in a wheel.
if(SKBUILD)
    # Where pip installs into GNU Radio's own prefix, as under conda, Companion looks here.
    install(DIRECTORY grc/ DESTINATION ${SKBUILD_DATA_DIR}/share/gnuradio/grc/blocks)
    return()
endif()

foreach(package scipy matplotlib tqdm soundfile)
    ask_python(found "${PYTHON_EXECUTABLE}"
        "import importlib.util; print(bool(importlib.util.find_spec('${package}')))")
    if(NOT found)
        how_to_install(cure python3-${package} ${package})
        message(WARNING
            "Parts of gr-mbbp need ${package}, which ${PYTHON_EXECUTABLE} lacks:\n  ${cure}")
    endif()
endforeach()

path_between(MBBP_PACKAGES_FROM_COMMAND "${CMAKE_INSTALL_BINDIR}" "${GR_PYTHON_DIR}")
configure_file(cmake/mbbp.in mbbp @ONLY)
install(PROGRAMS ${PROJECT_BINARY_DIR}/mbbp TYPE BIN)

install(DIRECTORY include/ TYPE INCLUDE)
install(DIRECTORY examples/ DESTINATION ${GR_PKG_DATA_DIR}/examples/mbbp
    PATTERN __pycache__ EXCLUDE PATTERN build EXCLUDE)
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs TYPE DOC)

include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-mbbp)
write_basic_package_version_file(gnuradio-mbbpConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(EXPORT gnuradio-mbbp NAMESPACE gnuradio:: FILE gnuradio-mbbpTargets.cmake
    DESTINATION ${package_dir})
install(FILES cmake/gnuradio-mbbpConfig.cmake ${PROJECT_BINARY_DIR}/gnuradio-mbbpConfigVersion.cmake
    DESTINATION ${package_dir})

add_custom_target(uninstall COMMAND ${CMAKE_COMMAND}
    -DMANIFEST=${PROJECT_BINARY_DIR}/install_manifest.txt
    -P ${CMAKE_CURRENT_LIST_DIR}/uninstall.cmake VERBATIM)

include(cmake/debian.cmake)

# SPDX-License-Identifier: GPL-3.0-or-later

# NO_EXTRAS: link-time optimisation would only slow the build of this thin layer.
pybind11_add_module(_native NO_EXTRAS
    bindings/blocks.cc
    bindings/code.cc
    bindings/decoder.cc
    bindings/module.cc)
target_link_libraries(_native PRIVATE gnuradio-mbbp)
target_compile_definitions(_native PRIVATE MBBP_VERSION="${PROJECT_VERSION}")

install(TARGETS _native LIBRARY DESTINATION ${MBBP_PYTHON_DIR})
install(DIRECTORY ./ DESTINATION ${MBBP_PYTHON_DIR}
    FILES_MATCHING PATTERN *.py PATTERN *.pyi PATTERN py.typed
    PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE)

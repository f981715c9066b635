# SPDX-License-Identifier: GPL-3.0-or-later
# Finds what a wheel without blocks needs, in the place of gnuradio.cmake and pybind11.cmake.

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
set(PYTHON_VERSION_MAJOR ${Python_VERSION_MAJOR})
set(PYTHON_VERSION_MINOR ${Python_VERSION_MINOR})

# pip supplies it. An older one would compile, and then misread the arrays of NumPy 2.
execute_process(COMMAND ${Python_EXECUTABLE} -c "import pybind11; print(pybind11.get_cmake_dir())"
    OUTPUT_VARIABLE pybind11_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(pybind11 2.12 REQUIRED)

# Its code is compiled into the wheel, and its licence asks for the notice to go along.
file(GLOB notice "${pybind11_DIR}/../../../../pybind11-*.dist-info/licenses/LICENSE")
install(FILES ${notice} DESTINATION "${SKBUILD_METADATA_DIR}/licenses/pybind11")

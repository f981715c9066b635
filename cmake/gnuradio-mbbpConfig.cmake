# SPDX-License-Identifier: GPL-3.0-or-later
# What find_package(gnuradio-mbbp) reads. It gives the target gnuradio::gnuradio-mbbp.

include(CMakeFindDependencyMacro)
find_dependency(Gnuradio 3.10 COMPONENTS blocks fec)
include("${CMAKE_CURRENT_LIST_DIR}/gnuradio-mbbpTargets.cmake")

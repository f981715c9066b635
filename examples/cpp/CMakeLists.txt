# SPDX-License-Identifier: GPL-3.0-or-later
# A project of its own, which uses an installed gr-mbbp.
cmake_minimum_required(VERSION 3.18)
project(decode_frame LANGUAGES CXX)

find_package(gnuradio-mbbp REQUIRED)

add_executable(decode_frame decode_frame.cc)
target_link_libraries(decode_frame PRIVATE gnuradio::gnuradio-mbbp)

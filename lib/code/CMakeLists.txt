# SPDX-License-Identifier: GPL-3.0-or-later
target_sources(mbbp-core PRIVATE
    bit_matrix.cc
    code.cc
    distance.cc
    light_words.cc
    stopping_sets.cc)

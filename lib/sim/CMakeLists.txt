# SPDX-License-Identifier: GPL-3.0-or-later
target_sources(mbbp-core PRIVATE
    channel.cc
    experiment.cc
    gaussian.cc
    random_words.cc)

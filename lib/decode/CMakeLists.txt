# SPDX-License-Identifier: GPL-3.0-or-later
target_sources(mbbp-core PRIVATE
    decoder.cc
    ensemble.cc
    exchange.cc
    first_success.cc
    fixed_point.cc
    hard/berlekamp.cc
    hard/chase.cc
    hard/hard_decoder.cc
    hard/linear_map.cc
    hard/syndrome_table.cc
    kernels.cc
    metric.cc
    ml_proof.cc
    plan.cc
    search/automatic.cc
    search/best_word.cc
    search/likely_search.cc
    search/neighbours.cc
    search/osd.cc
    search/pattern_search.cc
    search/pattern_sieve.cc
    search/posterior.cc
    search/reliable_basis.cc
    search/remainder.cc
    search/search_kernels.cc
    search/spectrum.cc
    search/sphere.cc
    search/trellis.cc
    standard.cc
    tanner_graph.cc
    worker.cc)
target_link_libraries(mbbp-core PUBLIC hwy::hwy_contrib)

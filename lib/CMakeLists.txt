# SPDX-License-Identifier: GPL-3.0-or-later

# The core is a target of its own so that it cannot come to depend on GNU Radio.
add_library(mbbp-core OBJECT
    code/bit_matrix.cc
    code/code.cc
    code/light_words.cc
    code/stopping_sets.cc
    decode/decoder.cc
    decode/ensemble.cc
    decode/exchange.cc
    decode/first_success.cc
    decode/fixed_point.cc
    decode/kernels.cc
    decode/metric.cc
    decode/ml_proof.cc
    decode/plan.cc
    decode/standard.cc
    decode/tanner_graph.cc)
target_include_directories(mbbp-core PUBLIC . ../include)
target_link_libraries(mbbp-core PUBLIC hwy::hwy Threads::Threads)

# A multiply-add that the compiler fuses on one instruction set only would round differently.
target_compile_options(mbbp-core PRIVATE -ffp-contract=off)

# Build the scalar kernels too where vectors are the baseline (ARM). Leave out SVE, whose
# vectors have no size at compile time, and SSSE3, which only lengthens the build.
target_compile_definitions(mbbp-core PRIVATE
    HWY_COMPILE_ALL_ATTAINABLE
    "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")

add_library(gnuradio-mbbp SHARED
    blocks/decoder_fb.cc
    blocks/encoder_bb.cc
    blocks/error_rate_bf.cc
    blocks/word_block.cc)
target_include_directories(gnuradio-mbbp PUBLIC ../include)
target_link_libraries(gnuradio-mbbp PUBLIC gnuradio::gnuradio-runtime PRIVATE mbbp-core)
install(TARGETS gnuradio-mbbp LIBRARY DESTINATION ${MBBP_LIBRARY_DIR})

# SPDX-License-Identifier: GPL-3.0-or-later
target_sources(gnuradio-mbbp PRIVATE
    awgn_channel_ff.cc
    buffers.cc
    decoder_fb.cc
    decoder_ff.cc
    encoder_bb.cc
    error_rate_bf.cc
    fec_codecs.cc
    llr_estimator.cc
    llr_scaler_ff.cc
    pdu_decoder.cc
    pdu_encoder.cc
    word_block.cc)
target_link_libraries(gnuradio-mbbp PUBLIC gnuradio::gnuradio-fec)

// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/mbbp/awgn_channel_ff.h>
#include <gnuradio/mbbp/decoder_fb.h>
#include <gnuradio/mbbp/decoder_ff.h>
#include <gnuradio/mbbp/encoder_bb.h>
#include <gnuradio/mbbp/error_rate_bf.h>
#include <gnuradio/mbbp/fec_codecs.h>
#include <gnuradio/mbbp/llr_scaler_ff.h>
#include <gnuradio/mbbp/pdu_decoder.h>
#include <gnuradio/mbbp/pdu_encoder.h>

namespace {

using namespace gr::mbbp;
using namespace py::literals;

template <class Block>
using BlockClass = py::class_<Block, gr::block, gr::basic_block, std::shared_ptr<Block>>;

template <class Block>
using SyncBlockClass =
    py::class_<Block, gr::sync_block, gr::block, gr::basic_block, std::shared_ptr<Block>>;

void bind_stream_codecs(py::module_& module)
{
    BlockClass<encoder_bb>(
        module, "encoder_bb", "k message bits in, n code bits out, one bit to a byte.")
        .def(py::init(&encoder_bb::make), "code"_a, "length_tag"_a = "packet_len");

    BlockClass<decoder_fb>(
        module,
        "decoder_fb",
        "n soft values in (positive means 1), k message bits out.\n\n"
        "Optional outputs, one item a word: valid (byte), corrected (int), "
        "confidence (float). Tags with the key sync_tag mark the start of a word.")
        .def(py::init(&decoder_fb::make),
             "decoder"_a,
             "sync_tag"_a = "",
             "length_tag"_a = "packet_len")
        .def("set_decoder", &decoder_fb::set_decoder, "decoder"_a);

    BlockClass<decoder_ff>(module,
                           "decoder_ff",
                           "n LLRs in (positive means 1). Out go k a-posteriori LLRs for the "
                           "output 'message', or n for 'codeword' and 'extrinsic'.")
        .def(py::init(&decoder_ff::make),
             "decoder"_a,
             "output"_a = "message",
             "sync_tag"_a = "",
             "length_tag"_a = "packet_len")
        .def("set_decoder", &decoder_ff::set_decoder, "decoder"_a);
}

void bind_pdu_codecs(py::module_& module)
{
    BlockClass<pdu_encoder>(module,
                            "pdu_encoder",
                            "Encodes PDUs of bits, or of packed bytes. Zeros fill the last word.")
        .def(py::init(&pdu_encoder::make), "code"_a, "packed"_a = false);

    BlockClass<pdu_decoder>(module,
                            "pdu_decoder",
                            "Decodes PDUs of floats (positive means 1).\n\n"
                            "The metadata gains corrected, failed_words and confidence.")
        .def(py::init(&pdu_decoder::make),
             "decoder"_a,
             "packed"_a = false,
             "divert_failed"_a = false)
        .def("set_decoder", &pdu_decoder::set_decoder, "decoder"_a);
}

// gnuradio.fec registers the objects' types. It is slow to import, so only its users do.
void bind_fec_codecs(py::module_& module)
{
    module.def(
        "fec_encoder",
        [](std::shared_ptr<const Code> code, int words) {
            py::module_::import("gnuradio.fec");
            return fec_encoder(std::move(code), words);
        },
        "code"_a,
        "words"_a = 1,
        "An encoder object for one of gr-fec's blocks, with that many words to a frame.");

    module.def(
        "fec_decoder",
        [](std::shared_ptr<const Decoder> decoder, int words) {
            py::module_::import("gnuradio.fec");
            return fec_decoder(std::move(decoder), words);
        },
        "decoder"_a,
        "words"_a = 1,
        "A decoder object for one of gr-fec's blocks, with that many words to a frame.");
}

void bind_channel_blocks(py::module_& module)
{
    SyncBlockClass<llr_scaler_ff>(
        module, "llr_scaler_ff", "Turns BPSK symbols of unknown level and noise into LLRs.")
        .def(py::init(&llr_scaler_ff::make), "window"_a = 4096)
        .def("set_window", &llr_scaler_ff::set_window, "window"_a);

    SyncBlockClass<awgn_channel_ff>(
        module,
        "awgn_channel_ff",
        "Adds Gaussian noise to symbols of +-1, and gives LLRs or symbols.")
        .def(py::init(&awgn_channel_ff::make),
             "ebn0_db"_a,
             "code_rate"_a,
             "seed"_a = 0,
             "llr"_a = true)
        .def("set_ebn0_db", &awgn_channel_ff::set_ebn0_db, "ebn0_db"_a)
        .def("set_code_rate", &awgn_channel_ff::set_code_rate, "code_rate"_a);

    BlockClass<error_rate_bf>(module,
                              "error_rate_bf",
                              "Counts the errors between two bit streams, in frames of k.\n\n"
                              "Optional outputs, one item a frame: the running BER and FER.")
        .def(py::init(&error_rate_bf::make), "k"_a)
        .def("frames", &error_rate_bf::frames)
        .def("frame_errors", &error_rate_bf::frame_errors)
        .def("bits", &error_rate_bf::bits)
        .def("bit_errors", &error_rate_bf::bit_errors)
        .def("fer", &error_rate_bf::fer)
        .def("ber", &error_rate_bf::ber)
        .def("reset", &error_rate_bf::reset);
}

} // namespace

PYBIND11_MODULE(_blocks, module)
{
    // Registers the blocks' base classes.
    py::module_::import("gnuradio.gr");

    bind_stream_codecs(module);
    bind_pdu_codecs(module);
    bind_fec_codecs(module);
    bind_channel_blocks(module);
}

// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/mbbp/decoder_fb.h>
#include <gnuradio/mbbp/encoder_bb.h>
#include <gnuradio/mbbp/error_rate_bf.h>

namespace {

template <class Block>
using BlockClass = py::class_<Block, gr::block, gr::basic_block, std::shared_ptr<Block>>;

} // namespace

void bind_blocks(py::module_& module)
{
    using gr::mbbp::decoder_fb;
    using gr::mbbp::encoder_bb;
    using gr::mbbp::error_rate_bf;

    BlockClass<encoder_bb>(
        module, "encoder_bb", "k message bits in, n code bits out, one bit to a byte.")
        .def(py::init(&encoder_bb::make), py::arg("code"));

    BlockClass<decoder_fb>(module,
                           "decoder_fb",
                           "n soft values in (positive means 1), k message bits out.\n\n"
                           "Optional outputs, one item a word: valid (byte), corrected (int).")
        .def(py::init(&decoder_fb::make), py::arg("decoder"));

    BlockClass<error_rate_bf>(module,
                              "error_rate_bf",
                              "Counts the errors between two bit streams, in frames of k.\n\n"
                              "Optional outputs, one item a frame: the running BER and FER.")
        .def(py::init(&error_rate_bf::make), py::arg("k"))
        .def("frames", &error_rate_bf::frames)
        .def("frame_errors", &error_rate_bf::frame_errors)
        .def("bits", &error_rate_bf::bits)
        .def("bit_errors", &error_rate_bf::bit_errors)
        .def("fer", &error_rate_bf::fer)
        .def("ber", &error_rate_bf::ber)
        .def("reset", &error_rate_bf::reset);
}

// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/mbbp/awgn_channel_ff.h>
#include <gnuradio/mbbp/channel_cc.h>
#include <gnuradio/mbbp/crc_repair.h>
#include <gnuradio/mbbp/decoder_fb.h>
#include <gnuradio/mbbp/decoder_ff.h>
#include <gnuradio/mbbp/deframer.h>
#include <gnuradio/mbbp/deinterleaver_ff.h>
#include <gnuradio/mbbp/demapper_cf.h>
#include <gnuradio/mbbp/encoder_bb.h>
#include <gnuradio/mbbp/error_curve.h>
#include <gnuradio/mbbp/error_rate_bf.h>
#include <gnuradio/mbbp/fec_codecs.h>
#include <gnuradio/mbbp/frame_sync.h>
#include <gnuradio/mbbp/interleaver_bb.h>
#include <gnuradio/mbbp/llr_scaler_ff.h>
#include <gnuradio/mbbp/mapper_bc.h>
#include <gnuradio/mbbp/packet_rx.h>
#include <gnuradio/mbbp/packet_tx.h>
#include <gnuradio/mbbp/pdu_decoder.h>
#include <gnuradio/mbbp/pdu_encoder.h>
#include <gnuradio/mbbp/word_sync_ff.h>

#include <pybind11/complex.h>

namespace {

using namespace gr::mbbp;
using namespace py::literals;

template <class Block>
using BlockClass = py::class_<Block, gr::block, gr::basic_block, std::shared_ptr<Block>>;

template <class Block>
using SyncBlockClass =
    py::class_<Block, gr::sync_block, gr::block, gr::basic_block, std::shared_ptr<Block>>;

constexpr const char* set_decoder_help = R"(set_decoder(self, decoder)
--

Changes to another Decoder, whose code has the same n and k. Any thread may call this.)";

constexpr const char* set_sample_rate_help =
    "set_sample_rate(self, sample_rate)\n--\n\nTells the block the radio's new rate, in Hz.";

//! Blocks decode in C++, so a Decoder warns if it has a decode of its own in Python.
std::shared_ptr<const Decoder> without_python(std::shared_ptr<const Decoder> decoder)
{
    if (const py::object object = py::cast(decoder); py::hasattr(object, "_warn_of_own_decode")) {
        object.attr("_warn_of_own_decode")();
    }
    return decoder;
}

template <class Made, class... Rest>
auto warning(Made (*make)(std::shared_ptr<const Decoder>, Rest...))
{
    return [make](std::shared_ptr<const Decoder> decoder, Rest... rest) {
        return make(without_python(std::move(decoder)), rest...);
    };
}

template <class Block>
void set_decoder(Block& block, std::shared_ptr<const Decoder> decoder)
{
    block.set_decoder(without_python(std::move(decoder)));
}

void bind_stream_codecs(py::module_& module)
{
    BlockClass<encoder_bb>(
        module,
        "encoder_bb",
        R"(Encodes a stream: k message bits in, n code bits out, one bit to a byte.

Args:
    code: a Code.
    length_tag: the key of the tags whose value is rescaled to output items, or "".)")
        .def(py::init(&encoder_bb::make),
             "code"_a,
             "length_tag"_a = "packet_len",
             "__init__(self, code, length_tag='packet_len')\n--\n\n");

    BlockClass<decoder_fb>(
        module,
        "decoder_fb",
        R"(Decodes a stream: n soft values in (positive means 1), k message bits out.

Three optional outputs have one item a frame: valid (byte), corrected (int) and
confidence (float).

Args:
    decoder: a Decoder.
    sync_tag: the key of the tags that mark the start of a frame. With "", the stream
        starts with one.
    length_tag: the key of the tags whose value is rescaled to output items, or "".)")
        .def(py::init(warning(&decoder_fb::make)),
             "decoder"_a,
             "sync_tag"_a = "",
             "length_tag"_a = "packet_len",
             "__init__(self, decoder, sync_tag='', length_tag='packet_len')\n--\n\n")
        .def("set_decoder", &set_decoder<decoder_fb>, "decoder"_a, set_decoder_help);

    BlockClass<decoder_ff>(
        module,
        "decoder_ff",
        R"(Decodes a stream to soft output: n LLRs in (positive means 1), LLRs out.

Args:
    decoder: a Decoder of any algorithm that gives soft output.
    output: "message" for k a-posteriori LLRs, "codeword" for n, or "extrinsic" for what
        the other bits say of each of the n.
    sync_tag, length_tag: as for decoder_fb.)")
        .def(py::init(warning(&decoder_ff::make)),
             "decoder"_a,
             "output"_a = "message",
             "sync_tag"_a = "",
             "length_tag"_a = "packet_len",
             "__init__(self, decoder, output='message', sync_tag='', "
             "length_tag='packet_len')\n--\n\n")
        .def("set_decoder", &set_decoder<decoder_ff>, "decoder"_a, set_decoder_help);
}

void bind_pdu_codecs(py::module_& module)
{
    BlockClass<pdu_encoder>(
        module, "pdu_encoder", R"(Encodes the PDUs on the port "in", and sends them to "out".

Zeros fill the last message, and the metadata then gains their number as padding_bits.

Args:
    code: a Code.
    packed: whether bytes hold eight bits, the highest first, and not one.)")
        .def(py::init(&pdu_encoder::make),
             "code"_a,
             "packed"_a = false,
             "__init__(self, code, packed=False)\n--\n\n");

    BlockClass<pdu_decoder>(
        module,
        "pdu_decoder",
        R"(Decodes the PDUs of floats on the port "in", and sends bytes to "out".

A positive soft value means 1. The metadata gains corrected, failed_words and confidence.

Args:
    decoder: a Decoder.
    packed: whether output bytes hold eight bits, the highest first, and not one.
    divert_failed: sends a packet with a word that is not valid to the port "failed".)")
        .def(py::init(warning(&pdu_decoder::make)),
             "decoder"_a,
             "packed"_a = false,
             "divert_failed"_a = false,
             "__init__(self, decoder, packed=False, divert_failed=False)\n--\n\n")
        .def("set_decoder", &set_decoder<pdu_decoder>, "decoder"_a, set_decoder_help);
}

void bind_link(py::module_& module)
{
    BlockClass<packet_tx>(
        module, "packet_tx", R"(Turns each PDU of bytes on the port "in" into a burst of samples.

A burst's first sample has the tags tx_sob and packet_len, and one for each other entry of the
PDU's metadata. Its last has tx_eob. An empty, oversized or malformed PDU is logged and dropped.

Args:
    link: a Link.
    radio_buffer: for a sink that sends only whole buffers, their size in samples: 131072 for a
        HackRF and 32768 for a Pluto. One buffer of silence then follows a burst for which no other
        waits, and 20 follow the last, so that the driver drops none when it stops.
    sample_rate: the radio's, in Hz. If it is given, that silence cannot pile up in the driver and
        delay later bursts.
    max_queued: the most packets that may wait; later ones are logged and dropped. With 0 there is
        no limit, and a long queue is logged.)")
        .def(py::init(&packet_tx::make),
             "link"_a,
             "radio_buffer"_a = 0,
             "sample_rate"_a = 0,
             "max_queued"_a = 0,
             "__init__(self, link, radio_buffer=0, sample_rate=0, max_queued=0)\n--\n\n")
        .def("set_link",
             &packet_tx::set_link,
             "link"_a,
             "set_link(self, link)\n--\n\nChanges to another Link, from the next burst on.")
        .def("set_radio_buffer",
             &packet_tx::set_radio_buffer,
             "radio_buffer"_a,
             "set_radio_buffer(self, radio_buffer)\n--\n\nChanges the size of the sink's buffers.")
        .def("set_sample_rate", &packet_tx::set_sample_rate, "sample_rate"_a, set_sample_rate_help)
        .def("sent",
             &packet_tx::sent,
             "sent(self)\n--\n\nThe number of packets sent. A source can pace itself by it.")
        .def("dropped",
             &packet_tx::dropped,
             "dropped(self)\n--\n\nThe number of packets that found the queue full.");

    BlockClass<packet_rx>(module,
                          "packet_rx",
                          R"(Finds bursts among complex samples, and sends their packets to "out".

The metadata has a Packet's other fields: sample, snr_db, frequency_offset, delay_spread and
corrected. If the stream has rx_time tags, it also has the burst's rx_time. The port "failed" has a
PDU for each FailedBurst, and "symbols" gives each burst's equalised symbols, for a constellation.

Args:
    link: a Link.
    sample_rate: in Hz, for the time of a burst in a stream that has no rx_rate tag.)")
        .def(py::init(&packet_rx::make),
             "link"_a,
             "sample_rate"_a = 0,
             "__init__(self, link, sample_rate=0)\n--\n\n")
        .def("set_link",
             &packet_rx::set_link,
             "link"_a,
             "set_link(self, link)\n--\n\nChanges to another Link. A burst under way is lost.")
        .def("set_sample_rate", &packet_rx::set_sample_rate, "sample_rate"_a, set_sample_rate_help);
}

void bind_synchronisers(py::module_& module)
{
    // radio/frame_sync.py adds the presets' names, and the help.
    BlockClass<frame_sync>(module, "frame_sync").def(py::init(&frame_sync::make));

    BlockClass<word_sync_ff>(
        module,
        "word_sync_ff",
        R"(Finds where words start among soft symbols, and passes on whole words.

The symbols may have any gain, and keep their values. The first word of each lock has the tag
word_sync. After a slip it locks again.

Args:
    code: the Code whose words follow each other without a gap.)")
        .def(py::init(&word_sync_ff::make), "code"_a, "__init__(self, code)\n--\n\n");
}

// radio/packets/blocks.py adds the arguments and the help.
void bind_packets(py::module_& module)
{
    BlockClass<crc_repair>(module, "crc_repair").def(py::init(&crc_repair::make));
    BlockClass<deframer>(module, "deframer")
        .def(py::init(py::overload_cast<const HdlcSettings&>(&deframer::make)))
        .def(py::init(py::overload_cast<const ReedSolomonSettings&>(&deframer::make)));
}

void bind_interleavers(py::module_& module)
{
    BlockClass<interleaver_bb>(
        module,
        "interleaver_bb",
        R"(Spreads each codeword's bits among those of others, so that a fade hits few of them.

Args:
    code: the Code whose words follow each other without a gap.
    depth: the words of a block, and so about the distance between two bits of one word.)")
        .def(py::init(&interleaver_bb::make),
             "code"_a,
             "depth"_a = 32,
             "__init__(self, code, depth=32)\n--\n\n");

    BlockClass<deinterleaver_ff>(
        module, "deinterleaver_ff", R"(Undoes interleaver_bb, for soft values.

Args:
    code, depth: those of the interleaver.
    align: finds where the blocks start, and again after a slip. The first block of each lock then
        has the tag word_sync. Without this, the stream starts with a block.)")
        .def(py::init(&deinterleaver_ff::make),
             "code"_a,
             "depth"_a = 32,
             "align"_a = false,
             "__init__(self, code, depth=32, align=False)\n--\n\n");
}

// radio/modem_blocks.py adds the constellations' names, and the help.
void bind_modem(py::module_& module)
{
    BlockClass<mapper_bc>(module, "mapper_bc")
        .def(py::init(&mapper_bc::make))
        .def("_set_constellation", &mapper_bc::set_constellation);

    BlockClass<demapper_cf>(module, "demapper_cf")
        .def(py::init(&demapper_cf::make))
        .def("_set_constellation", &demapper_cf::set_constellation)
        .def("set_noise_variance",
             &demapper_cf::set_noise_variance,
             "noise_variance"_a,
             "set_noise_variance(self, noise_variance)\n--\n\nChanges N0, or forgets it for None.")
        .def("amplitude",
             &demapper_cf::amplitude,
             "amplitude(self)\n--\n\nThe symbols' size over the points', which is 1 unless "
             "estimated.")
        .def("noise_variance",
             &demapper_cf::noise_variance,
             "noise_variance(self)\n--\n\nThe N0 that the last symbol was demapped with.");
}

//! The observer in C++ for a function in Python, or for None.
error_curve::Observer observer_for(py::object function)
{
    if (function.is_none()) {
        return {};
    }
    return [function = shared_across_threads(std::move(function))](const auto& points,
                                                                   bool has_stopped) {
        if (Py_IsInitialized() == 0) {
            return;
        }
        const py::gil_scoped_acquire locked;
        try {
            py::handle(function.get())(points, has_stopped);
        } catch (const py::error_already_set& error) {
            throw std::runtime_error(py::str(error.value()));
        }
    };
}

// simulation/sweep_blocks.py adds the channels' names, the result file, the plot, and the help.
void bind_sweep(py::module_& module)
{
    SyncBlockClass<channel_cc>(module, "channel_cc")
        .def(py::init(&channel_cc::make))
        .def("_set_ebn0_db", &channel_cc::set_ebn0_db)
        .def("_set_constellation", &channel_cc::set_constellation)
        .def("_set_fading", &channel_cc::set_fading)
        .def("set_code_rate",
             &channel_cc::set_code_rate,
             "code_rate"_a,
             "set_code_rate(self, code_rate)\n--\n\nChanges the code rate, k / n.");

    py::class_<CurvePoint>(module, "CurvePoint")
        .def_readonly("decoder", &CurvePoint::decoder)
        .def_readonly("constellation", &CurvePoint::constellation)
        .def_readonly("fading", &CurvePoint::fading)
        .def_readonly("seed", &CurvePoint::seed)
        .def_readonly("is_current", &CurvePoint::is_current)
        .def_readonly("ebn0_db", &CurvePoint::ebn0_db)
        .def_readonly("frames", &CurvePoint::frames)
        .def_readonly("frame_errors", &CurvePoint::frame_errors)
        .def_readonly("bit_errors", &CurvePoint::bit_errors)
        .def_readonly("bit_errors_squared", &CurvePoint::bit_errors_squared);

    BlockClass<error_curve>(module, "error_curve")
        .def(py::init([](int k,
                         int decoders,
                         uint64_t errors,
                         uint64_t frames,
                         bool stop_when_done,
                         bool align,
                         py::object observer) {
            return error_curve::make(k,
                                     decoders,
                                     errors,
                                     frames,
                                     stop_when_done,
                                     align,
                                     observer_for(std::move(observer)));
        }))
        .def("_points", &error_curve::points)
        .def("is_done",
             &error_curve::is_done,
             "is_done(self)\n--\n\nWhether every decoder has finished every level of the sweep.")
        .def("reset", &error_curve::reset, "reset(self)\n--\n\nCounts from zero again.");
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
        R"(fec_encoder(code, words=1)
--

An encoder object for one of gr-fec's blocks. Each block needs its own.

Args:
    code: a Code.
    words: how many codewords gr-fec takes at once from a stream. More is faster.)");

    module.def(
        "fec_decoder",
        [](std::shared_ptr<const Decoder> decoder, int words) {
            py::module_::import("gnuradio.fec");
            return fec_decoder(without_python(std::move(decoder)), words);
        },
        "decoder"_a,
        "words"_a = 1,
        R"(fec_decoder(decoder, words=1)
--

A decoder object for one of gr-fec's blocks. Each block needs its own.

Args:
    decoder: a Decoder.
    words: how many codewords gr-fec takes at once from a stream. More is faster.)");
}

void bind_channel_blocks(py::module_& module)
{
    SyncBlockClass<llr_scaler_ff>(
        module, "llr_scaler_ff", R"(Turns BPSK symbols of unknown level and noise into LLRs.

On noise alone the LLRs are near zero.

Args:
    window: the most symbols to average. A change of level starts the average anew.
    word_length: the code's n, if the stream is whole words from its start. The gain then changes
        between words, at once. With 0 it changes slowly, so that no word suffers.)")
        .def(py::init(&llr_scaler_ff::make),
             "window"_a = 4096,
             "word_length"_a = 0,
             "__init__(self, window=4096, word_length=0)\n--\n\n")
        .def("set_window",
             &llr_scaler_ff::set_window,
             "window"_a,
             "set_window(self, window)\n--\n\nChanges the most symbols to average.");

    SyncBlockClass<awgn_channel_ff>(
        module, "awgn_channel_ff", R"(Adds Gaussian noise to BPSK symbols of +1 and -1.

Args:
    ebn0_db: Eb/N0, in dB.
    code_rate: k / n, with which Eb/N0 gives the noise on each symbol.
    seed: the same seed gives the same noise.
    llr: whether to give true LLRs, or the noisy symbols as they are.)")
        .def(py::init(&awgn_channel_ff::make),
             "ebn0_db"_a,
             "code_rate"_a,
             "seed"_a = 0,
             "llr"_a = true,
             "__init__(self, ebn0_db, code_rate, seed=0, llr=True)\n--\n\n")
        .def("set_ebn0_db",
             &awgn_channel_ff::set_ebn0_db,
             "ebn0_db"_a,
             "set_ebn0_db(self, ebn0_db)\n--\n\nChanges Eb/N0, in dB.")
        .def("set_code_rate",
             &awgn_channel_ff::set_code_rate,
             "code_rate"_a,
             "set_code_rate(self, code_rate)\n--\n\nChanges the code rate, k / n.");
}

void bind_error_rate(py::module_& module)
{
    BlockClass<error_rate_bf>(
        module, "error_rate_bf", R"(Counts the errors between two streams of bits, one to a byte.

Two optional outputs have one item a frame: the running BER and the running FER. Any thread
may read the counts.

Args:
    k: the message bits of a frame.
    align: finds the delay between the streams, and again after a slip. Frames that the second
        stream skips then count as wrong.)")
        .def(py::init(&error_rate_bf::make),
             "k"_a,
             "align"_a = false,
             "__init__(self, k, align=False)\n--\n\n")
        .def("delay",
             &error_rate_bf::delay,
             "delay(self)\n--\n\nThe bits by which the second stream is behind; None until they "
             "match.")
        .def("frames", &error_rate_bf::frames, "frames(self)\n--\n\nHow many frames were compared.")
        .def("frame_errors",
             &error_rate_bf::frame_errors,
             "frame_errors(self)\n--\n\nHow many frames had a wrong bit.")
        .def("bits", &error_rate_bf::bits, "bits(self)\n--\n\nHow many bits were compared.")
        .def("bit_errors",
             &error_rate_bf::bit_errors,
             "bit_errors(self)\n--\n\nHow many bits were wrong.")
        .def("fer",
             &error_rate_bf::fer,
             "fer(self)\n--\n\nThe frame error rate; NaN before the first frame.")
        .def("ber",
             &error_rate_bf::ber,
             "ber(self)\n--\n\nThe bit error rate; NaN before the first frame.")
        .def("reset", &error_rate_bf::reset, "reset(self)\n--\n\nCounts from zero again.");
}

/*!
 * Makes a block own a Python object, which its handler of the scheduler's messages holds.
 * \return A function that gives the block, and does not own it.
 */
py::cpp_function give_to_block(const gr::block_sptr& block, py::object owned)
{
    const std::shared_ptr<PyObject> reference = shared_across_threads(std::move(owned));
    block->set_msg_handler(pmt::intern("system"),
                           [self = block.get(), reference](const pmt::pmt_t& message) {
                               self->system_handler(message);
                           });
    return { [weak = std::weak_ptr(block)] { return weak.lock(); } };
}

} // namespace

PYBIND11_MODULE(_blocks, module)
{
    // These register the blocks' base classes, and the types that their errors name.
    py::module_::import("gnuradio.gr");
    py::module_::import("gnuradio.mbbp._code");
    py::module_::import("gnuradio.mbbp._decoder");
    py::module_::import("gnuradio.mbbp._framing");
    py::module_::import("gnuradio.mbbp._link");
    py::module_::import("gnuradio.mbbp._packets");
    py::module_::import("gnuradio.mbbp._simulation");

    const PythonSignatures signatures;
    bind_stream_codecs(module);
    bind_pdu_codecs(module);
    bind_link(module);
    bind_synchronisers(module);
    bind_packets(module);
    bind_interleavers(module);
    bind_modem(module);
    bind_sweep(module);
    bind_fec_codecs(module);
    bind_channel_blocks(module);
    bind_error_rate(module);
    module.def("_give_to_block", &give_to_block);
}

# SPDX-License-Identifier: GPL-3.0-or-later
"""A block that only its flowgraph holds goes on working, and is freed with the flowgraph."""

import gc
import subprocess
import sys
import weakref

import numpy as np
import pytest
import yaml
from flowgraphs import pdu, post, run_to_the_end
from gnuradio import blocks, fec, gr, mbbp
from gnuradio import pdu as stock_pdu
from gnuradio.mbbp import pocsag
from gnuradio.mbbp.radio.pocsag.transmitter import DEMO_PAGES, modulate, transmission
from packet_signals import ax100_levels, hdlc_bits, line_levels
from paths import BENCHMARKS, HELPERS, ROOT
from scipy.io import wavfile

MESSAGES = np.random.default_rng(1).integers(0, 2, 12 * 500).tolist()

# Each of these builds a flowgraph, and returns only a check of what it gave.


def stream_blocks(flowgraph, _folder):
    code, sink = mbbp.Code("golay24"), blocks.vector_sink_f()
    source, counter = blocks.vector_source_b(MESSAGES), mbbp.error_rate_bf(12)
    flowgraph.connect(
        source,
        mbbp.encoder_bb(code),
        blocks.char_to_float(),
        blocks.multiply_const_ff(2),
        blocks.add_const_ff(-1),
        mbbp.awgn_channel_ff(12, 0.5),
        mbbp.llr_scaler_ff(),
        mbbp.word_sync_ff(code),
        mbbp.decoder_ff(mbbp.Decoder(code), "codeword"),
        mbbp.decoder_fb(mbbp.Decoder(code)),
        (counter, 1),
    )
    flowgraph.connect(blocks.vector_source_b(MESSAGES), counter, sink)
    return lambda: len(sink.data()) == 500 and sink.data()[-1] == 0


def sweep(flowgraph, folder):
    code, source = mbbp.Code("golay24"), blocks.vector_source_b(MESSAGES)
    curve = mbbp.error_curve(code, output=folder / "curve.csv")
    flowgraph.connect(source, curve)
    flowgraph.connect(
        source,
        mbbp.encoder_bb(code),
        mbbp.interleaver_bb(code),
        mbbp.mapper_bc(),
        mbbp.channel_cc(),
        mbbp.demapper_cf(),
        mbbp.deinterleaver_ff(code),
        mbbp.decoder_fb(mbbp.Decoder(code)),
        (curve, 1),
    )
    return lambda: [point.frames for point in mbbp.load_points(folder / "curve.csv")] == [500]


def codecs(flowgraph, _folder):
    code, sink = mbbp.Code("golay24"), blocks.vector_sink_b()
    flowgraph.connect(
        blocks.vector_source_b(MESSAGES),
        fec.encoder(mbbp.fec_encoder(code), 1, 1),
        blocks.char_to_float(),
        blocks.add_const_ff(-0.5),
        fec.decoder(mbbp.fec_decoder(mbbp.Decoder(code)), 4, 1),
        sink,
    )
    return lambda: len(sink.data()) > 0 and sink.data() == MESSAGES[: len(sink.data())]


def packets(flowgraph, _folder):
    link, store = mbbp.Link(mbbp.Code("golay24")), blocks.message_debug()
    encoder = mbbp.pdu_encoder(mbbp.Code("golay24"))
    transmitter, receiver = mbbp.packet_tx(link), mbbp.packet_rx(link)
    flowgraph.msg_connect(encoder, "out", transmitter, "in")
    flowgraph.connect(transmitter, receiver)
    flowgraph.msg_connect(receiver, "out", store, "store")
    post(encoder, [pdu(MESSAGES[:12], np.uint8)])
    return lambda: store.num_messages() == 1


def frames(flowgraph, _folder):
    symbols = mbbp.Framing.preset("ax100").symbols(np.zeros(24))
    finder, store = mbbp.frame_sync("ax100"), blocks.message_debug()
    decoder = mbbp.pdu_decoder(mbbp.Decoder(mbbp.Code("ax100")))
    flowgraph.connect(blocks.vector_source_f(symbols), finder)
    flowgraph.msg_connect(finder, "out", decoder, "in")
    flowgraph.msg_connect(decoder, "out", store, "store")
    return lambda: store.num_messages() == 1


def whole_packets(flowgraph, _folder):
    data, stores = b"a frame of twenty bytes", [blocks.message_debug() for _ in range(3)]
    for store, block, levels in (
        (stores[0], mbbp.hdlc_deframer(), line_levels(hdlc_bits([data]))),
        (stores[1], mbbp.ax100_deframer(), ax100_levels(data)),
    ):
        flowgraph.connect(blocks.vector_source_f(levels), block)
        flowgraph.msg_connect(block, "out", store, "store")
    llr = 20.0 * mbbp.Crc("crc-8").append(np.ones(8)) - 10
    repair, to_pdu = (
        mbbp.crc_repair("crc-8"),
        stock_pdu.tagged_stream_to_pdu(gr.types.float_t, "length"),
    )
    flowgraph.connect(
        blocks.vector_source_f(llr), blocks.stream_to_tagged_stream(4, 1, 16, "length"), to_pdu
    )
    flowgraph.msg_connect(to_pdu, "pdus", repair, "in")
    flowgraph.msg_connect(repair, "ok", stores[2], "store")
    return lambda: [store.num_messages() for store in stores] == [1, 1, 1]


def pager(flowgraph, folder):
    wavfile.write(folder / "pages.wav", 9600, np.float32(modulate(transmission(DEMO_PAGES), 8)))
    lines = []
    sync, pages = pocsag.sync(9600, 1200), pocsag.pages(1200, lines.append)
    decoder = mbbp.decoder_fb(mbbp.Decoder(mbbp.Code("pocsag")))
    flowgraph.connect(pocsag.source(folder / "pages.wav"), sync, decoder, (pages, 1))
    flowgraph.connect(sync, pages)
    flowgraph.connect((decoder, 1), blocks.null_sink(1))
    flowgraph.connect((decoder, 2), blocks.null_sink(4))
    flowgraph.connect((decoder, 3), (pages, 2))
    return lambda: len(lines) == len(DEMO_PAGES)


BLOCKS = {
    stream_blocks: "encoder_bb awgn_channel_ff llr_scaler_ff word_sync_ff decoder_ff decoder_fb "
    "error_rate_bf",
    sweep: "interleaver_bb mapper_bc channel_cc demapper_cf deinterleaver_ff error_curve",
    codecs: "fec_encoder fec_decoder",
    packets: "pdu_encoder packet_tx packet_rx",
    frames: "frame_sync pdu_decoder",
    whole_packets: "hdlc_deframer ax100_deframer crc_repair",
    pager: "pocsag_source pocsag_sync pocsag_pages",
}


def test_every_block_is_in_one_of_the_flowgraphs():
    ids = {yaml.safe_load(path.read_text())["id"] for path in ROOT.glob("grc/mbbp_*.block.yml")}
    assert ids == {f"mbbp_{name}" for names in BLOCKS.values() for name in names.split()}


def run_after_collecting(build, folder):
    flowgraph = gr.top_block()
    has_worked = build(flowgraph, folder)
    gc.collect()
    run_to_the_end(flowgraph)
    assert has_worked()


@pytest.mark.parametrize("build", BLOCKS)
def test_blocks_work_when_only_the_flowgraph_holds_them(build, tmp_path):
    """In a process of its own, which may crash. Python's debug allocator spoils what is freed."""
    folders = HELPERS, BENCHMARKS, ROOT / "tests/blocks"
    program = (
        f"import sys, pathlib; sys.path[:0] = {list(map(str, folders))}\n"
        f"from test_lifetimes import *\n"
        f"run_after_collecting({build.__name__}, pathlib.Path({str(tmp_path)!r}))"
    )
    subprocess.run([sys.executable, "-X", "dev", "-c", program], check=True, timeout=120)


@pytest.mark.parametrize("runs", [False, True])
def test_a_python_block_is_freed_with_its_flowgraph(runs):
    def write(_line):
        pass

    flowgraph, pages = gr.top_block(), pocsag.pages(1200, write)
    for port, source in enumerate("fbf"):
        flowgraph.connect(getattr(blocks, f"vector_source_{source}")([0]), (pages, port))
    held = weakref.ref(write)
    del write, pages
    gc.collect()
    assert held() is not None
    if runs:
        run_to_the_end(flowgraph)
    del flowgraph
    gc.collect()
    assert held() is None

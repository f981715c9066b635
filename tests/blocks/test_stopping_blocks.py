# SPDX-License-Identifier: GPL-3.0-or-later
"""A flowgraph stops within a frame, however slow. benchmarks/stopping.py has the times."""

import threading
import time

import numpy as np
import pmt
import pytest
from flowgraphs import pdu, post, run_to_the_end, wait_until
from gnuradio import blocks, fec, gr, mbbp
from gnuradio.mbbp.decoding.spec import decoder_from_spec
from stopping import foreign_burst, noise

#: Each takes from seconds to hours for one frame of noise.
SLOW = [
    ("rm(5,11)", "auto:effort=4"),
    ("nr-ldpc(1024,512)", "mbbp:effort=4"),
    ("bch(255,131)", "auto:effort=4,threads=2"),
    ("product(ebch(256,239),ebch(256,239))", "auto:iterations=10000"),
    ("bch(1023,513)", "nx-s:iterations=10000"),
    ("bch(1023,513)", "cascade:iterations=10000,bases=2"),
    ("bch(1023,513)", "abp:iterations=10000"),
    ("bch(255,131)", "rrd:iterations=10000"),
    ("bch(1023,513)", "chase:test_bits=20"),
    ("bch(255,131)", "osd:order=5"),
]


def slow_decoder(name="bch(1023,513)", spec="bp:iterations=10000"):
    return decoder_from_spec(mbbp.Code(name), spec)


def stop_once_at_work(flowgraph):
    """Only a decoder at work uses so much of the processor's time."""
    before = time.process_time()
    flowgraph.start()
    wait_until(lambda: time.process_time() > before + 0.1, pause=0.02)
    flowgraph.stop()
    waiter = threading.Thread(target=flowgraph.wait, daemon=True)
    waiter.start()
    wait_until(lambda: not waiter.is_alive())


def items_given_before_a_stop(block, n, size=1):
    flowgraph = gr.top_block()
    flowgraph.connect(blocks.vector_source_f(noise(32 * n)), block, blocks.null_sink(size))
    stop_once_at_work(flowgraph)
    return block.nitems_written(0)


@pytest.mark.parametrize(("name", "spec"), SLOW)
def test_a_stop_does_not_wait_for_the_frames_in_hand(name, spec):
    decoder = slow_decoder(name, spec)
    assert items_given_before_a_stop(mbbp.decoder_fb(decoder), decoder.code.n) == 0


def test_nor_does_it_in_the_other_stream_decoders():
    decoder = slow_decoder()
    assert items_given_before_a_stop(mbbp.decoder_ff(decoder), 1023, size=4) == 0
    assert items_given_before_a_stop(fec.decoder(mbbp.fec_decoder(decoder), 4, 1), 1023) == 0


def test_a_pdu_that_a_stop_cuts_short_is_decoded_first_after_a_start():
    block, store = mbbp.pdu_decoder(slow_decoder()), blocks.message_debug()
    flowgraph = gr.top_block()
    flowgraph.msg_connect(block, "out", store, "store")
    post(block, [pdu(noise(1023), np.float32, number=number) for number in range(3)], ends=False)
    stop_once_at_work(flowgraph)
    assert store.num_messages() == 0

    block.set_decoder(slow_decoder(spec="hard"))
    flowgraph.start()
    wait_until(lambda: store.num_messages() == 3)
    flowgraph.stop()
    flowgraph.wait()
    numbers = [pmt.to_python(pmt.car(store.get_message(i)))["number"] for i in range(3)]
    assert numbers == [0, 1, 2]


def test_the_packet_receiver_stops_within_a_burst():
    decoder = slow_decoder()
    burst = foreign_burst(decoder.code)
    block, flowgraph = mbbp.packet_rx(mbbp.Link(decoder)), gr.top_block()
    flowgraph.connect(blocks.vector_source_c(np.pad(burst, (0, 100_000))), block)
    stop_once_at_work(flowgraph)
    assert len(burst) / 2 < block.nitems_read(0) < len(burst) + 1_000


def test_word_sync_stops_within_a_search():
    block = mbbp.word_sync_ff(mbbp.Code("rm(5,11)"))
    assert items_given_before_a_stop(block, 2048, size=4) == 0
    assert block.nitems_read(0) < 4 * 2048


def test_frame_sync_starts_afresh_after_a_stop_within_a_frame():
    code = mbbp.Code("product(bch(127,64),bch(127,64))")
    framing = mbbp.Framing([1, 1, 1, 0, 0, 0, 1, 0, 0, 1, 0], code.n, code=code)
    slow = np.tile(framing.symbols(noise(code.n) > 0), 20)  # noise alone would soon be over
    source, store = blocks.vector_source_f(slow), blocks.message_debug()
    finder, flowgraph = mbbp.frame_sync(framing), gr.top_block()
    flowgraph.connect(source, finder)
    flowgraph.msg_connect(finder, "out", store, "store")
    stop_once_at_work(flowgraph)
    assert store.num_messages() == 0 and finder.nitems_read(0) < 2 * code.n
    source.set_data(framing.symbols(code.encode(noise(code.k) > 0)))
    run_to_the_end(flowgraph)
    assert store.num_messages() == 1


def test_a_decoder_that_was_stopped_decodes_as_before():
    decoder = slow_decoder("bch(255,131)", "auto:effort=4")
    items_given_before_a_stop(mbbp.decoder_fb(decoder), 255)
    messages = np.random.default_rng(1).integers(0, 2, (20, 131))
    soft = 2.0 * decoder.code.encode(messages) - 1 + 0.3 * noise(20 * 255).reshape(20, -1)
    np.testing.assert_array_equal(decoder.decode(soft).message, messages)

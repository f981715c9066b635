# SPDX-License-Identifier: GPL-3.0-or-later
"""The stream blocks, in running flowgraphs."""

import resource
import time
from pathlib import Path

import numpy as np
import pmt
import pytest
from channel import transmit
from gnuradio import blocks, gr, mbbp


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "the flowgraph is stuck"
        time.sleep(0.005)


def run(source, block, sinks, most_items=10**8):
    flowgraph = gr.top_block()
    flowgraph.connect(source, block)
    for port, sink in enumerate(sinks):
        flowgraph.connect((block, port), sink)
    flowgraph.run(most_items)
    return sinks


def decoder_sinks():
    return [blocks.vector_sink_b(), blocks.vector_sink_b(), blocks.vector_sink_i()]


def tag_at(offset):
    return gr.python_to_tag(
        {"offset": offset, "key": pmt.intern("from"), "value": pmt.from_long(offset)}
    )


def tag_moves(sink):
    """For each tag, its offset before the block and after."""
    return sorted((pmt.to_long(tag.value), tag.offset) for tag in sink.tags())


@pytest.mark.parametrize("name", ["hamming(7)", "golay24", "bch(127,64)"])
def test_the_encoder_encodes_whole_words_and_moves_tags(name):
    code = mbbp.Code(name)
    words = transmit(code, 0, 3_000)[0]
    bits = [*words[:, : code.k].ravel(), 1]
    offsets = [0, 1, code.k - 1, code.k, 2_999 * code.k + 2]
    source = blocks.vector_source_b(bits, tags=[tag_at(offset) for offset in offsets])
    [sink] = run(source, mbbp.encoder_bb(code), [blocks.vector_sink_b()])
    np.testing.assert_array_equal(sink.data(), words.ravel())
    assert tag_moves(sink) == [(offset, offset // code.k * code.n) for offset in offsets]


@pytest.mark.parametrize("most_items", [1, 100, 10**8])
@pytest.mark.parametrize(("name", "algorithm"), [("golay24", "auto"), ("qr(47)", "nx-fs")])
def test_the_decoder_block_equals_the_call_however_the_stream_is_cut(name, algorithm, most_items):
    code = mbbp.Code(name)
    decoder = mbbp.Decoder(code, algorithm, bases=3, iterations=3)
    llr = transmit(code, 2, 1_000)[1]
    offsets = sorted(np.random.default_rng(1).integers(0, llr.size, 300).tolist())
    source = blocks.vector_source_f([*llr.ravel(), 1, 1], tags=list(map(tag_at, offsets)))
    sinks = run(source, mbbp.decoder_fb(decoder), decoder_sinks(), most_items)

    expected = decoder.decode(llr)
    assert 0 < expected.valid.sum() < len(llr)
    for sink, field in zip(sinks, ("message", "valid", "corrected"), strict=True):
        values = getattr(expected, field)
        np.testing.assert_array_equal(sink.data(), values.ravel())
        assert tag_moves(sink) == [(at, at // code.n * values[0].size) for at in offsets]


@pytest.mark.parametrize("outputs", [1, 2, 3])
def test_a_long_stream_comes_out_whole(golay, outputs):
    decoder = mbbp.Decoder(golay, threads=2)
    llr = transmit(golay, 3, 60_000)[1]  # several buffers' worth
    source = blocks.vector_source_f(llr.ravel().tolist())
    sinks = run(source, mbbp.decoder_fb(decoder), decoder_sinks()[:outputs])
    np.testing.assert_array_equal(sinks[0].data(), decoder.decode(llr).message.ravel())
    assert all(len(sink.data()) == len(llr) for sink in sinks[1:])


class LiveDecoder:
    """A running flowgraph whose input never ends, and comes only when sent."""

    def __init__(self, code):
        self.code = code
        self.source = Trickle()
        self.sink = blocks.vector_sink_b()
        self.flowgraph = gr.top_block()
        self.flowgraph.connect(self.source, mbbp.decoder_fb(mbbp.Decoder(code)), self.sink)
        self.sent = []
        self.flowgraph.start()

    def pass_one_word(self):
        message = np.random.default_rng(len(self.sent)).integers(0, 2, self.code.k)
        self.sent += message.tolist()
        self.source.waiting.extend(2.0 * self.code.encode(message) - 1)
        wait_until(lambda: len(self.sink.data()) >= len(self.sent))
        assert list(self.sink.data()) == self.sent


class Trickle(gr.sync_block):
    def __init__(self):
        super().__init__("trickle", None, [np.float32])
        self.waiting = []

    def work(self, inputs, outputs):
        if not self.waiting:
            time.sleep(0.001)
            return 0
        outputs[0][0] = self.waiting.pop(0)
        return 1


@pytest.fixture
def live(golay):
    decoder = LiveDecoder(golay)
    yield decoder
    decoder.flowgraph.stop()
    decoder.flowgraph.wait()


def test_a_single_word_comes_out_without_waiting_for_more(live):
    for _ in range(3):
        live.pass_one_word()


def test_it_still_does_after_a_restart_and_after_a_lock(live):
    live.pass_one_word()
    live.flowgraph.stop()
    live.flowgraph.wait()
    live.flowgraph.start()
    live.pass_one_word()
    live.flowgraph.lock()
    live.flowgraph.unlock()
    live.pass_one_word()


def resident_bytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize()


@pytest.mark.parametrize(("algorithm", "words"), [("auto", 3_000_000), ("nx-s", 1_000_000)])
def test_memory_stays_flat_over_an_endless_stream(golay, algorithm, words):
    llr = transmit(golay, 4, 10_007)[1].ravel().tolist()
    source = blocks.vector_source_f(llr, repeat=True, tags=[tag_at(i) for i in range(0, 9_000, 24)])
    block = mbbp.decoder_fb(mbbp.Decoder(golay, algorithm))
    flowgraph = gr.top_block()
    flowgraph.connect(source, block, blocks.null_sink(1))
    flowgraph.start()
    try:
        wait_until(lambda: block.nitems_written(0) > words * golay.k)
        warm = resident_bytes()
        wait_until(lambda: block.nitems_written(0) > 4 * words * golay.k)
        growth = resident_bytes() - warm
    finally:
        flowgraph.stop()
        flowgraph.wait()
    assert growth < 3 * words  # a byte for each word


@pytest.mark.parametrize("outputs", [0, 2])
def test_the_error_counter(outputs):
    random = np.random.default_rng(1)
    sent = random.integers(0, 2, (20_000, 5))
    wrong = random.random(sent.shape) < 0.02
    counter = mbbp.error_rate_bf(5)
    assert np.isnan(counter.fer())

    flowgraph = gr.top_block()
    for port, bits in enumerate((sent, sent ^ wrong)):
        flowgraph.connect(blocks.vector_source_b(bits.ravel().tolist()), (counter, port))
    sinks = [blocks.vector_sink_f() for _ in range(outputs)]
    for port, sink in enumerate(sinks):
        flowgraph.connect((counter, port), sink)
    flowgraph.run()

    assert (counter.bits(), counter.bit_errors()) == (wrong.size, wrong.sum())
    assert (counter.frames(), counter.frame_errors()) == (len(wrong), wrong.any(axis=1).sum())
    assert (counter.ber(), counter.fer()) == (wrong.mean(), wrong.any(axis=1).mean())
    for sink, errors in zip(sinks, (wrong.mean(axis=1), wrong.any(axis=1)), strict=False):
        running = errors.cumsum() / np.arange(1, len(errors) + 1)
        np.testing.assert_allclose(sink.data(), running, rtol=1e-6)
    counter.reset()
    assert counter.frames() == counter.bit_errors() == 0


@pytest.mark.parametrize(
    ("block", "argument", "message"),
    [
        (mbbp.encoder_bb, None, "needs a Code"),
        (mbbp.decoder_fb, None, "needs a Decoder"),
        (mbbp.error_rate_bf, 0, "must be at least 1, not 0"),
    ],
)
def test_a_bad_argument_is_refused(block, argument, message):
    with pytest.raises(ValueError, match=message):
        block(argument)

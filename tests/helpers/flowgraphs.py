# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs blocks on given streams and messages."""

import itertools
import threading
import time

import numpy as np
import pmt
from gnuradio import blocks, gr


def wait_until(condition, pause=0.002):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "the flowgraph is stuck"
        time.sleep(pause)


def run_to_the_end(flowgraph, seconds=60):
    stuck = threading.Event()
    timer = threading.Timer(seconds, lambda: (stuck.set(), flowgraph.stop()))
    timer.start()
    try:
        flowgraph.run()
    finally:
        timer.cancel()
    assert not stuck.is_set(), "the flowgraph does not end"


def run(source, block, sinks):
    flowgraph = gr.top_block()
    flowgraph.connect(source, block)
    for port, sink in enumerate(sinks):
        flowgraph.connect((block, port), sink)
    run_to_the_end(flowgraph)
    return sinks


def floats_through(block, values):
    source = blocks.vector_source_f(np.ravel(values).tolist())
    return np.array(run(source, block, [blocks.vector_sink_f()])[0].data(), np.float32)


def floats_through_in_pieces(block, values, piece):
    source = Pieces(values, [piece], block)
    [sink] = run(source, block, [blocks.vector_sink_f()])
    assert source.cuts == [*range(piece, len(values), piece), len(values)]
    return np.array(sink.data(), np.float32)


def tag(offset, key, value):
    return gr.python_to_tag({"offset": offset, "key": pmt.intern(key), "value": pmt.to_pmt(value)})


def tags_of(sink):
    return [(t.offset, pmt.to_python(t.key), pmt.to_python(t.value)) for t in sink.tags()]


class Feed(gr.sync_block):
    """A source of floats that gives what it is sent, one piece a call."""

    def __init__(self):
        super().__init__("feed", None, [np.float32])
        self.pieces = []

    def send(self, values, tags=()):
        """Each tag is (offset among the values, key, value)."""
        self.pieces.append((values, tags))

    def end(self):
        self.pieces.append(None)

    def work(self, inputs, outputs):
        if self.pieces and self.pieces[0] is None:
            return -1
        if not self.pieces or len(self.pieces[0][0]) > len(outputs[0]):
            time.sleep(0.001)
            return 0
        values, tags = self.pieces.pop(0)
        outputs[0][: len(values)] = values
        for offset, key, value in tags:
            self.add_item_tag(0, tag(self.nitems_written(0) + offset, key, value))
        return len(values)


class Pieces(gr.sync_block):
    """A source that decides how its reader's stream is cut, which no setting of the scheduler does.

    It gives pieces of the sizes in turn, each once the reader has less than a word left. `cuts`
    has the count of items that the reader had taken after each piece.
    """

    def __init__(self, values, sizes, reader, word=1, tags=(), dtype=np.float32):
        super().__init__("pieces", None, [dtype])
        self.values = np.ravel(values)
        self.sizes = itertools.cycle(sizes)
        self.reader = reader
        self.word = word
        self.tags = list(tags)
        self.cuts = []

    def work(self, inputs, outputs):
        given = self.nitems_written(0)
        if given > 0:
            # Here, since the scheduler leaves a source that gave nothing idle for 250 ms.
            wait_until(lambda: given - self.reader.nitems_read(0) < self.word, pause=1e-5)
            self.cuts.append(self.reader.nitems_read(0))
        piece = self.values[given:][: min(next(self.sizes), len(outputs[0]))]
        outputs[0][: len(piece)] = piece
        for each in self.tags:
            if given <= each.offset < given + len(piece):
                self.add_item_tag(0, each)
        return len(piece) or -1


def pdu(values, dtype, **metadata):
    return pmt.cons(pmt.to_pmt(metadata), pmt.to_pmt(np.ravel(values).astype(dtype)))


def post(block, packets, ends=True):
    """Puts bytes or messages on the port "in", and then the news that no more will come."""
    for each in packets:
        message = pdu(list(each), np.uint8) if isinstance(each, bytes) else each
        block.to_basic_block()._post(pmt.intern("in"), message)
    if ends:
        done = pmt.cons(pmt.intern("done"), pmt.from_long(1))
        block.to_basic_block()._post(pmt.intern("system"), done)


def pdus_from(chain, last=None):
    """(metadata, values) from the last block of a stream, or from a PDU block behind it."""
    flowgraph, store = gr.top_block(), blocks.message_debug()
    flowgraph.connect(*chain)
    if last:
        flowgraph.msg_connect(chain[-1], "out", last, "in")
    flowgraph.msg_connect(last or chain[-1], "out", store, "store")
    run_to_the_end(flowgraph)
    stored = map(store.get_message, range(store.num_messages()))
    return [(pmt.to_python(pmt.car(each)), pmt.to_python(pmt.cdr(each))) for each in stored]


def pdus_through(block, messages, expected, ports=("out",)):
    """For each port, its (metadata, values), once `expected` PDUs have come out in all."""
    flowgraph = gr.top_block()
    sinks = [blocks.message_debug() for _ in ports]
    for port, sink in zip(ports, sinks, strict=True):
        flowgraph.msg_connect(block, port, sink, "store")
    post(block, messages, ends=False)
    flowgraph.start()
    try:
        wait_until(lambda: sum(sink.num_messages() for sink in sinks) >= expected)
    finally:
        flowgraph.stop()
        flowgraph.wait()
    stored = [map(sink.get_message, range(sink.num_messages())) for sink in sinks]
    return [
        [(pmt.to_python(pmt.car(each)) or {}, pmt.to_python(pmt.cdr(each))) for each in port]
        for port in stored
    ]


_SUFFIXES = {np.uint8: "b", np.int32: "i", np.float32: "f", np.complex64: "c"}


def source_of(items, tags=()):
    """The array's dtype must be that of the stream."""
    return getattr(blocks, f"vector_source_{_SUFFIXES[items.dtype.type]}")(
        items.tolist(), False, 1, tags
    )


def sink_for(dtype):
    return getattr(blocks, f"vector_sink_{_SUFFIXES[dtype]}")()


def through(source, *chain, dtype):
    """What comes out of blocks in a row, and its tags. A source may be an array."""
    flowgraph, sink = gr.top_block(), sink_for(dtype)
    flowgraph.connect(source if hasattr(source, "name") else source_of(source), *chain, sink)
    run_to_the_end(flowgraph)
    return np.array(sink.data(), dtype), tags_of(sink)


class Chopper(gr.sync_block):
    """Passes a stream and its tags on in pieces of random sizes, up to `most`."""

    def __init__(self, dtype, most):
        super().__init__("chopper", [dtype], [dtype])
        self.random, self.most = np.random.default_rng(most), most

    def work(self, inputs, outputs):
        count = min(len(outputs[0]), self.random.integers(self.most) + 1)
        outputs[0][:count] = inputs[0][:count]
        return count

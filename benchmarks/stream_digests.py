# SPDX-License-Identifier: GPL-3.0-or-later
"""Digests of what the receivers make of seeded streams, which digests.py prints.

Each stream is long enough for its receiver to forget old samples many times, and comes in pieces
of odd sizes.
"""

import hashlib
import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from air import Air, random_packets
from frame_sync import transmission
from fsk import PROTOCOLS, noise_for
from gnuradio import blocks, gr, mbbp  # type: ignore[attr-defined]
from gnuradio.mbbp._framing import FrameFinder
from gnuradio.mbbp.radio.pocsag.protocol import BAUD_RATES
from gnuradio.mbbp.radio.pocsag.receiver import Receiver
from link_paths import CASES
from numpy.typing import NDArray
from pocsag import RATE, traffic
from streaming import CODES, received

PIECE_SIZES = (1, 997, 13, 20_011, 4_099)

Results = Iterator[tuple[str, Sequence[Any]]]


def pieces(stream: NDArray[Any]) -> list[NDArray[Any]]:
    cuts = itertools.accumulate(itertools.cycle(PIECE_SIZES))
    within: list[int] = list(itertools.takewhile(lambda cut: cut < len(stream), cuts))
    return np.split(stream, within)


def through_block(block: Any, *sources: Any) -> NDArray[np.float32]:
    flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
    for port, source in enumerate(sources):
        source.set_max_noutput_items(PIECE_SIZES[1])
        flowgraph.connect(source, (block, port))
    flowgraph.connect(block, sink)
    flowgraph.run()
    return np.array(sink.data(), np.float32)


def link_packets() -> Results:
    for case, rate in zip(CASES, itertools.cycle((4, 4.096))):
        link = mbbp.Link(mbbp.Code("golay24"), rate, modulation=case.modulation, pilots=case.pilots)
        packets = random_packets(60, 64)
        samples, _ = Air(path=case.path).carry(link, packets, case.threshold_db, per_symbol=True)
        yield f"link, {case.name}", list(link.listen(pieces(samples)))


def frames() -> Results:
    for name, rate in itertools.product(PROTOCOLS, (1, 5)):
        random = np.random.default_rng(1)
        audio, _ = transmission(name, 100, rate, random)
        noisy = random.normal(audio, noise_for(PROTOCOLS[name].levels, 7, rate)).astype(np.float32)
        finder = FrameFinder(mbbp.Framing.preset(name), rate)
        found = [frame for piece in pieces(noisy) for frame in finder.push(piece)] + finder.finish()
        yield f"frame sync, {name} at {rate}", [(llr.tobytes(), *rest) for llr, *rest in found]


def words() -> Results:
    for code in map(mbbp.Code, CODES):
        random = np.random.default_rng(1)
        symbols = received(code, random.integers(0, 2, (2_000, code.k)), 3, 1).ravel()
        slipped = np.delete(symbols, random.integers(len(symbols), size=5))[3:]
        values = through_block(mbbp.word_sync_ff(code), blocks.vector_source_f(slipped))
        yield f"word sync, {code.name}", values.reshape(-1, code.n).tolist()


def error_rates() -> Results:
    random = np.random.default_rng(1)
    sent = random.integers(0, 2, 6_000_000, dtype=np.uint8)
    decoded = sent ^ (random.random(len(sent)) < 1e-3)
    for first, lost in ((5_500_000, 30_011), (4_400_000, 1), (1_000_000, 700), (0, 5)):
        decoded = np.delete(decoded, slice(first, first + lost))
    counter = mbbp.error_rate_bf(120, align=True)
    rates = through_block(counter, *map(blocks.vector_source_b, (sent, decoded)))
    yield "aligner", [*rates.tolist(), counter.delay(), counter.frame_errors()]


def pages() -> Results:
    for baud in BAUD_RATES:
        receiver, audio = Receiver(RATE), np.concatenate(list(traffic(baud, 5, 576, [], 20)))
        receptions = [each for piece in pieces(audio) for each in receiver.push(piece)]
        yield f"POCSAG, {baud} baud", receptions + receiver.finish()


def stream_digests() -> Iterator[str]:
    for name, results in itertools.chain(link_packets(), frames(), words(), error_rates(), pages()):
        digest = hashlib.sha256(repr(results).encode()).hexdigest()[:16]
        yield f"{name}: {digest} of {len(results)} results"

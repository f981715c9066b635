# SPDX-License-Identifier: GPL-3.0-or-later
"""What the speed benchmarks share: noisy frames, tallies, and gr-fec as a peer."""

import contextlib
import math
import os
import statistics
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import blocks, fec, gr, mbbp  # type: ignore[attr-defined]
from numpy.typing import NDArray

Bits = NDArray[np.uint8]
Floats = NDArray[np.float32]

#: From GNU Radio 3.10.8 on, gr-fec has another BP decoder, which takes LLRs.
GR_FEC_TAKES_SIGMA = "sigma" in fec.ldpc_decoder.make.__doc__

#: How much slower it is than the earlier one, against which targets are set. To measure this again,
#: run performance.py on both in turns, and compare gr-fec's frames a second on golay24.
GR_FEC_SLOWDOWN = 1 if GR_FEC_TAKES_SIGMA else 16

#: Decoders are timed on batches of this many frames. The results of a far larger batch get fresh
#: pages from the system, which takes a long and uneven time to clear them.
BATCH = 50_000

_CORES = sorted(os.sched_getaffinity(0))


@dataclass
class Tally:
    """Frames per CPU-second in each round, and errors in all."""

    speeds: list[float] = field(default_factory=list)
    frames: int = 0
    frame_errors: int = 0

    def add(self, frames: int, frame_errors: int, seconds: float) -> None:
        self.speeds.append(frames / seconds)
        self.frames += frames
        self.frame_errors += frame_errors

    def decode(self, decoder: mbbp.Decoder, sent: Bits, llr: Floats) -> None:
        """Times a decoder on some frames, as one round."""
        errors, seconds = 0, 0.0
        for first in range(0, len(llr), BATCH):
            result, taken = timed(decoder.decode, llr[first:][:BATCH])
            errors += frame_errors(sent[first:][:BATCH], result.message)
            seconds += taken
        self.add(len(llr), errors, seconds)

    @property
    def fer(self) -> float:
        return self.frame_errors / self.frames

    @property
    def speed(self) -> float:
        return statistics.median(self.speeds)

    def relative_to(self, other: "Tally") -> float:
        """Paired by round, since a machine's speed drifts."""
        return statistics.median(a / b for a, b in zip(self.speeds, other.speeds, strict=True))


def timed(
    action: Callable[..., Any], *arguments: Any, clock: Callable[[], float] = time.process_time
) -> tuple[Any, float]:
    """The result, and by default the CPU time of all threads."""
    start = clock()
    result = action(*arguments)
    return result, clock() - start


@contextlib.contextmanager
def on_cores(count: int) -> Iterator[None]:
    """Keeps this thread, and the threads and processes that it starts, to so many cores."""
    before = os.sched_getaffinity(0)
    os.sched_setaffinity(0, _CORES[:count])
    try:
        yield
    finally:
        os.sched_setaffinity(0, before)


def frame_errors(sent: Bits, decoded: Bits) -> int:
    return int((sent != decoded.reshape(sent.shape)).any(axis=1).sum())


class Link:
    """Random messages over BPSK and Gaussian noise. Files go into the folder."""

    def __init__(self, name: str, ebn0_db: float, folder: Path) -> None:
        self.code = mbbp.Code(name)
        self.ebn0_db = ebn0_db
        self.folder = folder
        self.sigma = math.sqrt(1 / (2 * self.code.rate * 10 ** (ebn0_db / 10)))
        self.random = np.random.default_rng(1)
        # gr-fec tests a word on the first n - k rows alone. An extended code's all-one row,
        # last in a basis, must be among them, or a wrong parity bit passes.
        self.alist = folder / f"{self.code.n}.alist"
        mbbp.write_alist(self.alist, np.roll(self.code.bases(1)[0], 1, axis=0))

    def messages(self, frames: int) -> Bits:
        return self.random.integers(0, 2, (frames, self.code.k), dtype=np.uint8)

    def symbols(self, words: Bits) -> Floats:
        noise = self.random.standard_normal(words.shape, dtype=np.float32)
        return (2 * words.astype(np.float32) - 1 + self.sigma * noise).astype(np.float32)

    def transmit(self, frames: int) -> tuple[Bits, Floats]:
        """The messages, and true LLRs."""
        sent = self.messages(frames)
        return sent, self.symbols(self.code.encode(sent)) * np.float32(2 / self.sigma**2)

    def through_flowgraph(self, block: Any, items: NDArray[Any]) -> tuple[Bits, float]:
        """The block's output. The time includes the source's and the sink's."""
        items.tofile(self.folder / "in")
        source = blocks.file_source(items.itemsize, str(self.folder / "in"))
        sink = blocks.file_sink(1, str(self.folder / "out"))
        flowgraph = gr.top_block()
        flowgraph.connect(source, block, sink)
        _, seconds = timed(flowgraph.run)
        sink.close()
        del flowgraph, sink  # flushes the file
        return np.fromfile(self.folder / "out", np.uint8), seconds

    def run_gr_fec(self, frames: int, tally: Tally) -> None:
        sent = self.messages(frames)
        encoder = fec.encoder(fec.ldpc_encoder_make(str(self.alist)), 1, 1)
        words, _ = self.through_flowgraph(encoder, sent)
        symbols = self.symbols(words)
        if GR_FEC_TAKES_SIGMA:
            # Its LLRs are four times too small. Half the true sigma puts that right.
            codec = fec.ldpc_decoder.make(str(self.alist), self.sigma / 2, 100)
        else:
            codec = fec.ldpc_decoder.make(str(self.alist), 100)
            symbols *= np.float32(2 / self.sigma**2)
        decoded, seconds = self.through_flowgraph(fec.decoder(codec, 4, 1), symbols)
        tally.add(frames, frame_errors(sent, decoded), seconds)


class GrFecOnGolay(Tally):
    """The speed of the BP decoder of gr-fec 3.10.5 on a Golay basis at 4 dB."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.link = Link("golay24", 4, folder)

    def measure(self) -> None:
        self.link.run_gr_fec(30_000 // GR_FEC_SLOWDOWN, self)
        self.speeds[-1] *= GR_FEC_SLOWDOWN


def missed(checks: dict[str, bool]) -> str:
    """What to print after a row of figures."""
    return "".join(f"  MISSED: {target}" for target, met in checks.items() if not met)


def print_rows(rows: Iterable[str]) -> int:
    """Prints each as it comes. Returns the exit status: 1 if any missed a target."""
    failed = False
    for row in rows:
        print(row, flush=True)
        failed |= "MISSED" in row
    return int(failed)

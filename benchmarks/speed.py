# SPDX-License-Identifier: GPL-3.0-or-later
"""Speed and frame errors on one core, for the Golay code at 4 dB, beside gr-fec's BP.

Run it on an idle machine:  .venv/bin/python benchmarks/speed.py
It exits with 1 if a decoder misses its target.
"""

import argparse
import math
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import blocks, fec, gr, mbbp  # type: ignore[attr-defined]
from numpy.typing import NDArray

Bits = NDArray[np.uint8]
Floats = NDArray[np.float32]

EBN0_DB = 4
ML_FER = 1.96e-3
LEAST_SHARE_IN_FLOWGRAPH = 0.7


@dataclass(frozen=True)
class Target:
    frames: int  #: in one round: about a second's work
    units: float = 0
    fer: float = 1


# The bounds for the paper's decoders are the reference's rates plus three of its sigmas.
TARGETS = {
    "bp": Target(500_000),
    "nx-s": Target(250_000, units=5, fer=1.1 * 4.735e-3),
    "nx-fs": Target(250_000, units=5, fer=1.1 * 5.970e-3),
    "cascade": Target(3_000_000, units=50, fer=1.3 * ML_FER),
}
PEER_FRAMES = 30_000


@dataclass
class Tally:
    """Frames per CPU-second in each round, and errors in all."""

    speeds: list[float] = field(default_factory=list)
    frames: int = 0
    frame_errors: int = 0

    def add(self, sent: Bits, decoded: Bits, seconds: float) -> None:
        self.speeds.append(len(sent) / seconds)
        self.frames += len(sent)
        self.frame_errors += int((sent != decoded.reshape(sent.shape)).any(axis=1).sum())

    @property
    def fer(self) -> float:
        return self.frame_errors / self.frames

    def relative_to(self, other: "Tally") -> float:
        """Paired by round, since a machine's speed drifts."""
        return statistics.median(a / b for a, b in zip(self.speeds, other.speeds, strict=True))


def timed(action: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """The result, and the CPU time of all threads."""
    start = time.process_time()
    result = action(*arguments)
    return result, time.process_time() - start


def through_flowgraph(block: Any, items: NDArray[Any], folder: Path) -> tuple[Bits, float]:
    """The block's output. The time includes the source's and the sink's."""
    items.tofile(folder / "in")
    source = blocks.file_source(items.itemsize, str(folder / "in"))
    sink = blocks.file_sink(1, str(folder / "out"))
    flowgraph = gr.top_block()
    flowgraph.connect(source, block, sink)
    _, seconds = timed(flowgraph.run)
    sink.close()
    del flowgraph, sink  # flushes the file
    return np.fromfile(folder / "out", np.uint8), seconds


def write_alist(matrix: Bits, path: Path) -> None:
    sides = [[np.flatnonzero(line) + 1 for line in side] for side in (matrix.T, matrix)]
    widths = [max(map(len, side)) for side in sides]
    lines: list[Any] = [matrix.T.shape, widths, *([len(line) for line in side] for side in sides)]
    for side, width in zip(sides, widths, strict=True):
        lines += [np.pad(line, (0, width - len(line))) for line in side]
    path.write_text("".join(" ".join(map(str, line)) + "\n" for line in lines))


class Bench:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.code = mbbp.Code("golay24")
        self.sigma = math.sqrt(1 / (2 * self.code.rate * 10 ** (EBN0_DB / 10)))
        self.random = np.random.default_rng(1)
        self.alist = folder / "golay.alist"
        # gr-fec tests a word on the first n - k rows alone. The all-one row, last in a
        # basis, must be among them, or a wrong parity bit passes.
        write_alist(np.roll(self.code.bases(1)[0], 1, axis=0), self.alist)

    def messages(self, frames: int) -> Bits:
        return self.random.integers(0, 2, (frames, self.code.k), dtype=np.uint8)

    def received(self, words: Bits) -> Floats:
        noise = self.random.standard_normal(words.shape, dtype=np.float32)
        return (2 * words.astype(np.float32) - 1 + self.sigma * noise).astype(np.float32)

    def run_peer(self, tally: Tally) -> None:
        sent = self.messages(PEER_FRAMES)
        encoder = fec.encoder(fec.ldpc_encoder_make(str(self.alist)), 1, 1)
        words, _ = through_flowgraph(encoder, sent, self.folder)
        # gr-fec's LLRs are four times too small. Half the true sigma puts that right.
        decoder = fec.decoder(fec.ldpc_decoder.make(str(self.alist), self.sigma / 2, 100), 4, 1)
        tally.add(sent, *through_flowgraph(decoder, self.received(words), self.folder))

    def run_ours(self, decoder: mbbp.Decoder, frames: int, batch: Tally, block: Tally) -> None:
        sent = self.messages(frames)
        llr = self.received(self.code.encode(sent)) * np.float32(2 / self.sigma**2)
        result, seconds = timed(decoder.decode, llr)
        batch.add(sent, result.message, seconds)
        block.add(sent, *through_flowgraph(mbbp.decoder_fb(decoder), llr, self.folder))


def shortfalls(target: Target, units: float, fer: float, share: float) -> list[str]:
    met = {
        f"under {target.units} units": units >= target.units,
        f"FER over {target.fer:.2e}": fer <= target.fer,
        "slow in a flowgraph": share >= LEAST_SHARE_IN_FLOWGRAPH,
    }
    return [shortfall for shortfall, passed in met.items() if not passed]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=9, help="the median of these counts")
    rounds = parser.parse_args().rounds
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

    peer = Tally()
    tallies = {name: (Tally(), Tally()) for name in TARGETS}
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder))
        decoders = {name: mbbp.Decoder(bench.code, name) for name in TARGETS}
        for done in range(rounds):
            print(f"round {done + 1} of {rounds}", file=sys.stderr)
            bench.run_peer(peer)
            for name, target in TARGETS.items():
                bench.run_ours(decoders[name], target.frames, *tallies[name])

    print(f"golay24 at {EBN0_DB} dB, one core, {decoders['bp'].instruction_set}")
    print(f"{'decoder':8}{'frames/s':>12}{'units':>8}{'FER':>10}{'x ML':>7}{'in flowgraph':>14}")

    def row(name: str, tally: Tally) -> str:
        return (
            f"{name:8}{statistics.median(tally.speeds):12,.0f}{tally.relative_to(peer):8.1f}"
            f"{tally.fer:10.2e}{tally.fer / ML_FER:7.2f}"
        )

    print(row("gr-fec", peer))
    missed = False
    for name, (batch, block) in tallies.items():
        share = block.relative_to(batch)
        short = shortfalls(TARGETS[name], batch.relative_to(peer), max(batch.fer, block.fer), share)
        print(f"{row(name, batch)}{share:14.0%}", *(f" MISSED: {text}" for text in short))
        missed |= bool(short)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())

# SPDX-License-Identifier: GPL-3.0-or-later
"""How much of the decoder's speed the simulator keeps, and what a second worker adds.

Run it on an idle machine with two cores:  .venv/bin/python benchmarks/simulator.py
It exits with 1 if a ratio misses its target.
"""

import argparse
import functools
import statistics
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from gnuradio import mbbp

EBN0_DB = 4
LEAST_SHARE = 0.5
LEAST_SPEED_UP = 1.7

#: The decoder alone gets this batch several times over, to keep memory small.
BATCH = 1_000_000
BATCHES = 20


def frames_per_second(action: Callable[[], object], clock: Callable[[], float]) -> float:
    start = clock()
    action()
    return BATCH * BATCHES / (clock() - start)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=21, help="the median of these counts")
    rounds = parser.parse_args().rounds

    code = mbbp.Code("golay24")
    decoder = mbbp.Decoder(code)
    random = np.random.default_rng(1)
    variance = 1 / (2 * code.rate * 10 ** (EBN0_DB / 10))
    words = code.encode(random.integers(0, 2, (BATCH, code.k)))
    llr = (random.normal(2.0 * words - 1, variance**0.5) * 2 / variance).astype(np.float32)

    def decode() -> None:
        for _ in range(BATCHES):
            decoder.decode(llr)

    def simulate(workers: int) -> None:
        mbbp.simulate(code, decoder, EBN0_DB, errors=None, frames=BATCH * BATCHES, workers=workers)

    one, two = (functools.partial(simulate, workers) for workers in (1, 2))
    cpu, wall = time.process_time, time.perf_counter
    runs: list[Any] = [(decode, cpu), (one, cpu), (one, wall), (two, wall)]
    speeds = [[frames_per_second(*run) for run in runs] for _ in range(rounds)]

    print(f"golay24, auto, {EBN0_DB} dB, {decoder.instruction_set}")
    missed = False
    for column, title, base, least in [
        (1, "simulator, per CPU-second", "the decoder alone", LEAST_SHARE),
        (3, "two workers, per second", "one", LEAST_SPEED_UP),
    ]:
        # Paired by round, since a machine's speed drifts.
        ratio = statistics.median(row[column] / row[column - 1] for row in speeds)
        speed = statistics.median(row[column] for row in speeds)
        verdict = f" MISSED: under {least}" * (ratio < least)
        print(f"{title}: {speed:,.0f} frames, {ratio:.2f} times {base}{verdict}")
        missed |= ratio < least
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())

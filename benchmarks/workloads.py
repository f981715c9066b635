# SPDX-License-Identifier: GPL-3.0-or-later
"""The simulator, product codes and the receivers, each on an input to time, for performance.py.

`scale` multiplies the length of each input, which is made once and is not timed.
"""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import frame_sync
import numpy as np
import pocsag
import product_codes
import soft_output
import streaming
from air import Air, noise, random_packets
from fsk import PROTOCOLS, noise_for
from gnuradio import mbbp
from link import PIECE, speed_of
from link_paths import ECHO
from timing import Floats, Tally, on_cores, timed


@dataclass
class Workload:
    part: str
    input: str
    #: What the speed counts in a second, or "times real time".
    unit: str
    #: Runs the workload once, and returns its speed.
    run: Callable[[], float]
    tally: Tally = field(default_factory=Tally)

    def run_round(self) -> None:
        self.tally.speeds.append(self.run())


def per_second(amount: float, action: Callable[..., object], *arguments: object) -> float:
    return amount / timed(action, *arguments)[1]


def simulator(scale: float) -> Iterator[Workload]:
    code, frames = mbbp.Code("golay24"), math.ceil(scale * 10_000_000)

    def run(workers: int) -> float:
        simulate = partial(mbbp.simulate, errors=None, frames=frames, workers=workers)
        with on_cores(workers):
            clock = time.perf_counter if workers > 1 else time.process_time
            return frames / timed(simulate, code, "auto", 4, clock=clock)[1]

    yield Workload("Simulator", "`golay24`, 4 dB", "frames/s", partial(run, 1))
    yield Workload("Simulator", "the same, two workers", "frames/s", partial(run, 2))


def products(scale: float) -> Iterator[Workload]:
    for case, ebn0_db, blocks in (
        (product_codes.CASES[0], 2.5, 5000),
        (product_codes.CASES[3], 3, 20),
    ):
        decoder = mbbp.Decoder(case.code)
        _, llr = soft_output.transmit(decoder.code, ebn0_db, math.ceil(scale * blocks))
        run = partial(per_second, len(llr) * decoder.code.k, decoder.decode, llr)
        yield Workload("Product code", f"{case.label}, {ebn0_db} dB", "bits/s", run)


def link_receiver(scale: float, folder: Path) -> Iterator[Workload]:
    link, count = mbbp.Link(mbbp.Code("golay24"), 4), math.ceil(scale * PIECE / 2)
    packets = random_packets(math.ceil(scale * 1000), 32)
    inputs = {
        "noise": noise(count, np.random.default_rng(1)),
        "packets, 6 dB": Air(gap=0).carry(link, packets, 6)[0],
        # Most of these fail, and so spend the receiver's whole budget of work.
        "packets, 2 dB": Air(gap=0).carry(link, packets, 2)[0],
        "packets with an echo, 15 dB": Air(gap=0, path=ECHO).carry(link, packets, 15)[0],
    }

    def run(path: Path) -> float:
        return speed_of([mbbp.packet_rx(link)], path, count)

    for label, samples in inputs.items():
        samples.tofile(folder / label)
        yield Workload("Link receiver", label, "samples/s", partial(run, folder / label))


def frame_finder(scale: float) -> Iterator[Workload]:
    rate = 5
    for name in ("p25-nid", "m17-lich"):
        random = np.random.default_rng(1)
        audio, _ = frame_sync.transmission(name, math.ceil(scale * 400), rate, random)
        audio = random.normal(audio, noise_for(PROTOCOLS[name].levels, 10, rate))
        run = partial(per_second, len(audio) / rate, frame_sync.ours, name, audio, rate)
        yield Workload("Frame sync", f"`{name}` frames", "symbols/s", run)


def word_synchroniser(scale: float) -> Iterator[Workload]:
    code, random = mbbp.Code("golay24"), np.random.default_rng(1)
    messages = random.integers(0, 2, (math.ceil(scale * 100_000), code.k))
    inputs = {
        "`golay24`, 5 dB": streaming.received(code, messages, 5, 1).ravel(),
        "noise": random.standard_normal(math.ceil(scale * 200_000), np.float32),
    }

    def run(symbols: Floats) -> float:
        return len(symbols) / streaming.synchronised(code, symbols)[1]

    for label, symbols in inputs.items():
        yield Workload("Word sync", label, "symbols/s", partial(run, symbols))


def pager_receiver(scale: float) -> Iterator[Workload]:
    audio = np.concatenate(list(pocsag.traffic(1200, 10, 576, [], scale * 60)))
    run = partial(per_second, len(audio) / pocsag.RATE, pocsag.command, audio, 1200)
    yield Workload("POCSAG", "1200 baud", "times real time", run)


def workloads(scale: float, folder: Path) -> list[Workload]:
    return [
        *simulator(scale),
        *products(scale),
        *link_receiver(scale, folder),
        *frame_finder(scale),
        *word_synchroniser(scale),
        *pager_receiver(scale),
    ]

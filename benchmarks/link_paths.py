# SPDX-License-Identifier: GPL-3.0-or-later
"""The packet link behind echoes, fading and interference, and what its formats cost.

    .venv/bin/python benchmarks/link_paths.py table doppler limits formats false speed
    .venv/bin/python benchmarks/link_paths.py curves --plot docs/link_paths.png

It exits with 1 if a target is missed.

Es/N0 counts the energy received. Each burst draws its own path, besides the offsets and clock
errors of link.py. The receiver that is told the channel needs no header. In fading that is most of
its lead, since a fade over the header loses the burst.
"""

import argparse
import pathlib
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from air import Air, noise, random_packets, tally
from curves import crossing
from gnuradio import mbbp
from ideal_link import told_losses
from link import PIECE, SPEED_HEADING, speed_row
from propagation import Path
from timing import missed

BATCH = 250


@dataclass(frozen=True)
class Case:
    name: str
    path: Path
    #: Es/N0, or with `per_symbol` false, Eb/N0.
    snr_db: float
    #: The largest share of the packets that may be lost there.
    most_lost: float = 0.02
    #: An Es/N0 at which a few in a hundred are lost.
    threshold_db: float = 0
    modulation: str = "bpsk"
    pilots: bool = False
    turbo_iterations: int = 8
    per_symbol: bool = True

    def link(self, arguments: argparse.Namespace) -> mbbp.Link:
        return mbbp.Link(
            mbbp.Code(arguments.code),
            modulation=self.modulation,
            pilots=self.pilots,
            turbo_iterations=self.turbo_iterations,
        )


ECHO, FADING = Path(echo=(0.3, 3)), Path(doppler=1e-3)
CASES = [
    Case("two equal rays", ECHO, 10, threshold_db=1.5),
    Case("four Rayleigh rays", Path(rays=4), 10, threshold_db=1.5),
    Case("a carrier, 10 dB stronger", Path(carrier_db=10), 10, threshold_db=0.75),
    Case("a jammer over a tenth", Path(jammer_db=10), 10, threshold_db=1.25),
    Case("fading, with pilots", FADING, 20, 0.03, threshold_db=7, pilots=True),
    Case("two equal rays, QPSK", ECHO, 13, threshold_db=6.5, modulation="qpsk"),
]


def real_batch(case: Case, arguments: argparse.Namespace, seed: int) -> tuple[int, int, int]:
    link, packets = case.link(arguments), random_packets(BATCH, arguments.bytes, seed)
    samples, sent = Air(path=case.path).carry(
        link, packets, case.snr_db, per_symbol=case.per_symbol, seed=seed
    )
    return tally(sent, link.receive(samples))


def told_batch(case: Case, arguments: argparse.Namespace, seed: int) -> tuple[int, int, int]:
    link = case.link(arguments)
    return told_losses(link, arguments.bytes, case.path, case.snr_db, BATCH, seed), 0, 0


Batch = Callable[[Case, argparse.Namespace, int], tuple[int, int, int]]


def count(
    case: Case, arguments: argparse.Namespace, packets: int, batch: Batch = real_batch
) -> Any:
    """How many were lost, wrong, and received twice."""
    seeds = range(arguments.seed, arguments.seed + packets // BATCH)
    with ProcessPoolExecutor() as pool:
        return np.sum(
            list(pool.map(batch, [case] * len(seeds), [arguments] * len(seeds), seeds)), 0
        )


def share_lost(case: Case, arguments: argparse.Namespace, batch: Batch = real_batch) -> float:
    return float(count(case, arguments, arguments.packets, batch)[0] / arguments.packets)


def curve(
    case: Case, points: Iterable[float], arguments: argparse.Namespace, batch: Batch = real_batch
) -> tuple[list[float], list[float], float]:
    """The points, their shares lost, and the SNR for 1 %. It ends at a point below 0.4 %."""
    levels: list[float] = []
    shares: list[float] = []
    for level in points:
        levels.append(level)
        shares.append(share_lost(replace(case, snr_db=level), arguments, batch))
        if shares[-1] < 0.004:
            break
    logs = np.log10(np.maximum(shares, 0.5 / arguments.packets))
    return levels, shares, crossing(levels, list(logs), -2)


def table(arguments: argparse.Namespace) -> bool:
    met = True
    for case in CASES:
        lost, wrong, twice = count(case, arguments, arguments.packets)
        checks = {
            f"{case.most_lost:.0%}": lost <= case.most_lost * arguments.packets,
            "no wrong packet and no duplicate": wrong + twice == 0,
        }
        print(
            f"{case.name} at {case.snr_db} dB: {lost} of {arguments.packets} lost{missed(checks)}"
        )
        met &= all(checks.values())
    return met


def curves(arguments: argparse.Namespace) -> bool:
    figure, grid = plt.subplots(2, 3, figsize=(10, 6), sharey=True, layout="constrained")
    for case, axes in zip(CASES, grid.flat, strict=True):
        step = 2 if case.path.doppler else 0.5
        points = [case.threshold_db + step * i for i in range(-2, 16)]
        receivers = {
            "the link": (case, real_batch, "C0o-"),
            "without iterations": (replace(case, turbo_iterations=0), real_batch, "C1x:"),
        }
        if case.modulation == "bpsk":
            receivers["told the channel"] = (case, told_batch, "C2--")
        for label, (variant, batch, style) in receivers.items():
            levels, shares, needed = curve(variant, points, arguments, batch)
            print(f"{case.name}, {label}: 1 % at {needed:.2f} dB", flush=True)
            axes.semilogy(levels, [x or np.nan for x in shares], style, label=label, markersize=4)
        axes.set(title=case.name, xlabel="Es/N0, dB", ylim=(1e-3, 1))
        axes.grid(which="both", alpha=0.3)
    figure.supylabel("Packet error rate")
    grid[0, 2].legend(loc="lower left")
    if arguments.plot:
        figure.savefig(arguments.plot, dpi=100)
    return True


def doppler(arguments: argparse.Namespace) -> bool:
    print("Lost at 20 dB, or at 23 dB for QPSK")
    print(f"{'Doppler':8}{'BPSK':>14}{'with pilots':>14}{'QPSK, pilots':>14}")
    for shift in (1e-4, 3e-4, 1e-3, 3e-3, 5e-3, 7e-3, 1e-2):
        plain = Case("", Path(doppler=shift), 20)
        qpsk = replace(plain, snr_db=23, modulation="qpsk", pilots=True)
        shares = (
            share_lost(case, arguments) for case in (plain, replace(plain, pilots=True), qpsk)
        )
        print(f"{shift:<8.0e}" + "".join(f"{share:14.2%}" for share in shares), flush=True)
    return True


def limits(arguments: argparse.Namespace) -> bool:
    for case in (
        Case("two equal rays, 4 to 8 symbols apart", Path(echo=(4, 8)), 10),
        Case("two equal rays, 9 to 12 symbols apart", Path(echo=(9, 12)), 10),
        Case("four rays that fade at 1e-4", Path(rays=4, doppler=1e-4), 20, pilots=True),
        Case("four rays that fade at 3e-4", Path(rays=4, doppler=3e-4), 20, pilots=True),
        Case("four rays that fade at 1e-3", Path(rays=4, doppler=1e-3), 20, pilots=True),
        Case("a carrier, 40 dB stronger", Path(carrier_db=40), 10),
        Case("a jammer, 30 dB stronger", Path(jammer_db=30), 10),
        Case("a jammer over a fifth", Path(jammer_db=10, jammed_share=0.2), 10),
        Case("a jammer over three tenths", Path(jammer_db=10, jammed_share=0.3), 10),
        Case("four rays, a carrier and a jammer", Path(rays=4, carrier_db=10, jammer_db=10), 10),
    ):
        print(
            f"{case.name}, at {case.snr_db} dB: {share_lost(case, arguments):.2%} lost", flush=True
        )
    return True


def formats(arguments: argparse.Namespace) -> bool:
    needed = {}
    for modulation in ("bpsk", "qpsk"):
        for pilots in (False, True):
            case = Case("", Path(), 0, modulation=modulation, pilots=pilots, per_symbol=False)
            points = [3.75 + i / 4 for i in range(12)]
            needed[modulation, pilots] = level = curve(case, points, arguments)[2]
            print(f"{modulation}, pilots {pilots}: 1 % at an Eb/N0 of {level:.2f} dB", flush=True)
    checks = {
        "pilots cost 0.4 dB": all(needed[m, True] - needed[m, False] <= 0.4 for m, _ in needed),
        "QPSK costs 0.3 dB": all(needed["qpsk", p] - needed["bpsk", p] <= 0.3 for _, p in needed),
    }
    print(missed(checks))
    return all(checks.values())


def false(arguments: argparse.Namespace) -> bool:
    made_up = 0
    for case in CASES:
        lost, wrong, twice = count(replace(case, snr_db=case.threshold_db), arguments, 20_000)
        counts = f"{lost} lost, {wrong} wrong, {twice} twice"
        print(f"{case.name} at {case.threshold_db} dB: of 20,000, {counts}", flush=True)
        made_up += wrong + twice
    print(missed({"no wrong packet and no duplicate": made_up == 0}))
    return made_up == 0


def speed(arguments: argparse.Namespace) -> bool:
    print(SPEED_HEADING)
    clear = Case("a clear channel", Path(), 10)
    met = speed_row("noise", clear.link(arguments), noise(PIECE, np.random.default_rng(1)), 4e6)
    qpsk = replace(clear, name="a clear channel, QPSK with pilots", modulation="qpsk", pilots=True)
    near = [replace(case, snr_db=case.threshold_db) for case in CASES]
    for case in (clear, qpsk, *CASES, *near):
        link = case.link(arguments)
        packets = random_packets(100_000 // arguments.bytes, arguments.bytes)
        samples, _ = Air(gap=0, path=case.path).carry(link, packets, case.snr_db, per_symbol=True)
        least = 4e6 if case.path == Path() else 2e6
        met &= speed_row(f"{case.name} at {case.snr_db} dB", link, samples, least)
    return met


def main() -> None:
    parts = {p.__name__: p for p in (table, curves, doppler, limits, formats, false, speed)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="+", choices=parts)
    parser.add_argument("--code", default="golay24")
    parser.add_argument("--bytes", type=int, default=256, help="of a packet")
    parser.add_argument("--packets", type=int, default=2000, help="for each point")
    parser.add_argument("--seed", type=int, default=100)
    parser.add_argument("--plot", type=pathlib.Path, metavar="FILE.png", help="of the curves")
    arguments = parser.parse_args()
    results = [parts[name](arguments) for name in arguments.parts]
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()

# SPDX-License-Identifier: GPL-3.0-or-later
"""The algorithm mbbp beside ML, on the same frames. Where ml cannot run, auto stands for it.

    .venv/bin/python benchmarks/chosen_bases.py targets
    .venv/bin/python benchmarks/chosen_bases.py catalogue [CODE...]
    .venv/bin/python benchmarks/chosen_bases.py compare --plot mbbp.png

`catalogue` runs each code at the first half dB where ML's FER is below 1e-2, until ML has 200
errors. `targets` also checks the speed, by which mbbp's constants are tuned.

Run it on an idle machine. It exits with 1 if a figure misses its target.
"""

import argparse
import itertools
import math
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from field_plot import plot
from gnuradio import mbbp
from timing import GrFecOnGolay, Link, Tally, missed, on_cores, print_rows

LEAST_ERRORS = 200
ROUNDS = 5


@dataclass(frozen=True)
class Target:
    name: str
    ebn0_db: float
    frames: int  #: in one round
    times_ml: float = math.inf
    fer: float = 1
    times_gr_fec: float = 0  #: the least speed, over that of gr-fec on golay24


TARGETS = [
    Target("golay24", 4, 1_000_000, times_ml=1.15, times_gr_fec=50),
    Target("qr(47)", 3, 100_000, times_ml=1.5, times_gr_fec=1),
    *(Target(f"bch(63,{k})", 3, 50_000, times_ml=1.5) for k in (30, 36, 39, 45, 51)),
    Target("bch(127,64)", 3, 300_000, fer=5e-4, times_gr_fec=0.05),
]

COMPARED = {"golay24": 4, "qr(47)": 3, "bch(63,36)": 3, "bch(127,64)": 3}
FIXED_BASES = ("cascade", "bp", "nx-s", "nx-fs", "x-pa")
RIVALS = ("mbbp", *FIXED_BASES, "abp", "rrd", "osd", "auto", "ml")


def best_decoder(code: mbbp.Code) -> mbbp.Decoder:
    try:
        return mbbp.Decoder(code, "ml")
    except ValueError:
        return mbbp.Decoder(code, "auto")


def decode_alike(link: Link, frames: int, tallies: dict[mbbp.Decoder, Tally]) -> None:
    sent, llr = link.transmit(frames)
    for decoder, tally in tallies.items():
        tally.decode(decoder, sent, llr)


def check_target(target: Target, folder: Path) -> str:
    peer, link = GrFecOnGolay(folder), Link(target.name, target.ebn0_db, folder)
    ours, theirs, best = Tally(), Tally(), best_decoder(link.code)
    tallies = {mbbp.Decoder(link.code, "mbbp"): ours, best: theirs}
    while len(peer.speeds) < ROUNDS or min(ours.frame_errors, theirs.frame_errors) < LEAST_ERRORS:
        peer.measure()
        decode_alike(link, target.frames, tallies)
    ratio, speed = ours.fer / theirs.fer, ours.relative_to(peer)
    checks = {
        f"{target.times_ml} times ML": ratio <= target.times_ml,
        f"FER {target.fer}": ours.fer <= target.fer,
        f"{target.times_gr_fec} times gr-fec's": speed >= target.times_gr_fec,
    }
    return (
        f"{target.name:12} {target.ebn0_db} dB: FER {ours.fer:.2e}, {ours.frame_errors} errors to "
        f"{best.algorithm}'s {theirs.frame_errors}, {ratio:.2f} times; {ours.speed:,.0f} frames/s, "
        f"{speed:.3g} times gr-fec's on golay24{missed(checks)}"
    )


def near_fer(code: mbbp.Code, fer: float) -> float:
    """The first half dB at which auto has less."""
    levels = (half / 2 for half in itertools.count())
    points = (
        mbbp.simulate(code, "auto", level, errors=100, frames=round(100 / fer)) for level in levels
    )
    return next(point.level for [point] in points if point.fer < fer)


def check_code(name: str, fer: float, folder: Path) -> str:
    link = Link(name, near_fer(mbbp.Code(name), fer), folder)
    ours, theirs, best = Tally(), Tally(), best_decoder(link.code)
    tallies = {mbbp.Decoder(link.code, "mbbp"): ours, best: theirs}
    while theirs.frame_errors < LEAST_ERRORS:
        decode_alike(link, round(50 / fer), tallies)
    return (
        f"{name:20} {link.ebn0_db:3} dB: FER {ours.fer:.2e}, {ours.frame_errors:4} errors to "
        f"{best.algorithm:>4}'s {theirs.frame_errors}, {ours.fer / theirs.fer:.2f} times; "
        f"{ours.speed:,.0f} frames/s"
    )


def compare(folder: Path, path: Path | None) -> Iterator[str]:
    """Each decoder gets the same stream of frames, until it has enough errors."""
    results: dict[str, dict[str, Tally]] = defaultdict(dict)
    for name, ebn0_db in COMPARED.items():
        title = f"{name} at {ebn0_db} dB"
        code = mbbp.Code(name)
        labels = [each for each in RIVALS if each != "ml" or best_decoder(code).algorithm == "ml"]
        runs = {label: (Link(name, ebn0_db, folder), mbbp.Decoder(code, label)) for label in labels}
        tallies = results[title] = {label: Tally() for label in labels}
        errors = 1000 if code.n <= 64 else LEAST_ERRORS
        # In turns, so that a drift of the machine's speed touches all alike.
        for turn, label in itertools.product(range(1, 21), labels):
            (link, decoder), tally = runs[label], tallies[label]
            while len(tally.speeds) < turn or tally.frame_errors < errors * turn / 20:
                decode_alike(link, 10_000_000 // code.n**2, {decoder: tally})
        for label, tally in tallies.items():
            yield f"{title:20} {label:8} FER {tally.fer:.2e}, {tally.speed:,.0f} frames/s"
    if path:
        plot(results, set(FIXED_BASES), path, star="mbbp", others="adaptive BP, RRD, OSD and ML")


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("what", choices=["targets", "catalogue", "compare"])
    parser.add_argument("codes", nargs="*", metavar="CODE")
    parser.add_argument(
        "--fer", type=float, default=1e-2, help="of ML, for the catalogue: at most this"
    )
    parser.add_argument("--plot", type=Path, metavar="FILE.png")
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as name, on_cores(1):
        folder = Path(name)
        reports: dict[str, Iterator[str]] = {
            "targets": (check_target(target, folder) for target in TARGETS),
            "catalogue": (
                check_code(code, arguments.fer, folder)
                for code in arguments.codes or mbbp.CATALOGUE
            ),
            "compare": compare(folder, arguments.plot),
        }
        return print_rows(reports[arguments.what])


if __name__ == "__main__":
    sys.exit(main())

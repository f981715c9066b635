# SPDX-License-Identifier: GPL-3.0-or-later
"""Product codes: their error rates beside AFF3CT's, and their confidence.

    .venv/bin/python benchmarks/product_codes.py errors --plot docs/product_codes.png
    .venv/bin/python benchmarks/product_codes.py confidence

It exits with 1 if a figure misses its target.

A point of `errors` ends at 500 errors or after a minute of work, so the lowest ones differ a little
from run to run. The bars are 95 % intervals, and a triangle is the upper end of one with no errors.
"""

import argparse
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from curves import new_axes, save
from gnuradio import mbbp
from soft_output import transmit
from timing import missed, print_rows


@dataclass(frozen=True)
class Case:
    """The product of a code with itself. Levels are Eb/N0 in dB."""

    component: str

    #: The FER in AFF3CT's reference curves, of Chase-Pyndiah decoding with 8 iterations.
    published: dict[float, float]

    #: Ours are measured here as well, to show where our curve falls.
    more_levels: tuple[float, ...]

    @property
    def code(self) -> mbbp.Code:
        return mbbp.Code(f"product({self.component},{self.component})")

    @property
    def label(self) -> str:
        component = mbbp.Code(self.component)
        return f"({component.n},{component.k})²"


CASES = [
    Case("extended(hamming(31))", {2: 7.36e-2, 2.25: 1.84e-2, 2.5: 2.98e-3}, ()),
    Case("extended(hamming(63))", {2.75: 7.03e-2, 3: 1.29e-3}, ()),
    Case("extended(bch(31,21))", {1.5: 9.01e-2, 1.75: 1.91e-2}, (1, 1.25)),
    Case("extended(bch(127,113))", {3: 1.63e-2}, (2.4, 2.5, 2.6)),
]


def error_rates(errors: int, seconds: float, plot: Path | None) -> Iterator[str]:
    axes = new_axes("Eb/N0, dB", "Frame error rate")
    for number, case in enumerate(CASES):
        levels = [*case.more_levels, *case.published]
        points = mbbp.simulate(case.code, "auto", levels, errors=errors, seconds=seconds)
        for point in points:
            theirs = case.published.get(point.level)
            beside = (
                f"AFF3CT {theirs:.2e}{missed({'AFF3CT': point.fer_low <= theirs})}"
                if theirs
                else ""
            )
            yield (
                f"{case.label:11}{point.level:5.2f} dB  FER {point.fer:8.2e}, at most "
                f"{point.fer_high:.2e}{point.frame_errors:6} wrong of {point.frames:9,},"
                f"{point.undetected_errors:5} undetected,{point.ml_errors:4} of ML,"
                f"{point.mean_iterations:5.1f} iterations  {beside}"
            )
        seen = [point for point in points if point.frame_errors]
        axes.errorbar(
            [point.level for point in seen],
            [point.fer for point in seen],
            np.transpose([(p.fer - p.fer_low, p.fer_high - p.fer) for p in seen]),
            fmt=f"C{number}o-",
            label=f"{case.label}, gr-mbbp",
        )
        for point in points:
            if not point.frame_errors:
                axes.semilogy(point.level, point.fer_high, f"C{number}v")
        published = zip(*case.published.items(), strict=True)
        axes.semilogy(*published, f"C{number}s--", fillstyle="none", label=f"{case.label}, AFF3CT")
    if plot:
        save(axes, plot)


def confidence() -> Iterator[str]:
    """Among the valid words, in bands of doubt."""
    edges = [0, 1e-4, 1e-3, 1e-2, 0.1, 1]
    yield f"{'wrong / predicted':20}" + "".join(f"{f'to {edge:g}':>12}" for edge in edges[1:])
    for case, ebn0_db, blocks in (
        (CASES[0], 2, 50_000),
        (CASES[0], 2.5, 100_000),
        (CASES[1], 2.75, 20_000),
    ):
        words, llr = transmit(case.code, ebn0_db, blocks)
        result = mbbp.Decoder(case.code, min_confidence=0, threads=os.cpu_count() or 1).decode(llr)
        doubt = 1 - np.asarray(result.confidence, float)[result.valid]
        is_wrong = (result.codeword != words).any(axis=1)[result.valid]
        wrong, predicted = (
            np.histogram(doubt, edges, weights=w)[0] for w in (1.0 * is_wrong, doubt)
        )
        cells = "".join(f"{f'{a:.0f}/{b:.0f}':>12}" for a, b in zip(wrong, predicted, strict=True))
        yield f"{case.label:11}{ebn0_db:5.2f} dB {cells}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["errors", "confidence"])
    parser.add_argument("--errors", type=int, default=500, help="that end a point")
    parser.add_argument("--seconds", type=float, default=60, help="of all cores, that end a point")
    parser.add_argument("--plot", type=Path, metavar="FILE.png")
    arguments = parser.parse_args()
    lines = {
        "errors": error_rates(arguments.errors, arguments.seconds, arguments.plot),
        "confidence": confidence(),
    }[arguments.what]
    return print_rows(lines)


if __name__ == "__main__":
    sys.exit(main())

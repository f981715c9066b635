# SPDX-License-Identifier: GPL-3.0-or-later
"""Simulates each row of other people's tables of error rates, and says how far ours lie off.

    .venv/bin/python benchmarks/reference_curves.py TABLE.csv...

A table has the columns code, ebn0_db, fer and frame_errors, with errors counted on the codeword.
It may have ber, algorithm (the default is ml) and, for Golay, the paper's family.
It exits with 1 if a rate differs significantly, unless it is a BP decoder's and lower.

On codes too long for ml, auto:effort=3 stands in for it. On bch(127,64) our MBBP has fewer errors
than an independent decoder, because our bases are better: see docs/bases.md.
"""

import argparse
import csv
import math
import re
import statistics
import sys
from collections import defaultdict
from pathlib import Path

from gnuradio import mbbp

#: Hundreds of rates are compared.
MOST_SIGMAS = 3.5

#: The Kaiserslautern database's names, where they are not ours.
CODES = {
    "Golay(24,12)": "golay24",
    "Cyclic(48,24)": "extended(qr(47))",
    "CCSDS-LDPC(128,64)": "ccsds-tc-ldpc128",
}

GOLAY_RANKS = {"F2": 3, "F3": 2}


def spec(code: mbbp.Code, row: dict[str, str]) -> str:
    algorithm = re.sub(r"osd-(\d)", r"osd:order=\1", row.get("algorithm", "ml"))
    if algorithm == "ml" and code.n > 64:
        return "auto:effort=3"  # exact ML is out of reach
    if code.name == "golay24" and row.get("family") in GOLAY_RANKS:
        return f"{algorithm}:family={GOLAY_RANKS[row['family']]}"
    return algorithm


def sigmas(point: mbbp.Point, row: dict[str, str]) -> dict[str, float]:
    """By how many standard deviations of their ratio our rates are higher."""
    found: dict[str, float] = {}
    for metric in ("fer", "ber"):
        if metric in row and point.frame_errors:
            spread = 1.0
            if metric == "ber":
                spread = point.bit_errors_squared * point.frame_errors / point.bit_errors**2
            variance = (spread - point.fer) * (
                1 / point.frame_errors + 1 / int(row["frame_errors"])
            )
            found[metric] = math.log(getattr(point, metric) / float(row[metric])) / variance**0.5
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="+", type=Path)
    parser.add_argument("--frames", type=int, default=2_000_000, help="the most for one row")
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    rows = [
        row for path in arguments.tables for row in csv.DictReader(path.read_text().splitlines())
    ]

    by_curve: dict[tuple[str, bool], list[float]] = defaultdict(list)
    for seed, row in enumerate(rows):
        code = mbbp.Code(CODES.get(row["code"], row["code"]))
        (point,) = mbbp.simulate(
            code,
            spec(code, row),
            float(row["ebn0_db"]),
            errors=int(row["frame_errors"]),
            frames=arguments.frames,
            count="codeword",
            seed=seed,
            workers=arguments.workers,
        )
        found = sigmas(point, row)
        by_curve[code.name, "algorithm" in row and point.total_iterations > 0] += found.values()
        listed = ", ".join(f"{metric} {value:+.1f} sigma" for metric, value in found.items())
        print(
            f"{code.name} {point.algorithm} {point.level:g} dB: {point.fer:.2e} for {row['fer']}; "
            f"{listed or 'no errors'}",
            flush=True,
        )

    missed = False
    for (name, is_bp), values in by_curve.items():
        # BP depends on its bases, so it may be better than a table. Nothing else may.
        off = sum(value > MOST_SIGMAS or (value < -MOST_SIGMAS and not is_bp) for value in values)
        spread = f"{min(values):+.1f} to {max(values):+.1f}, mean {statistics.mean(values):+.2f}"
        kind = "BP" if is_bp else "ML and OSD"
        print(f"{name}, {kind}: {len(values)} rates, {spread} sigma{' MISSED' * (off > 0)}")
        missed |= off > 0
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())

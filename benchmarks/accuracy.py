# SPDX-License-Identifier: GPL-3.0-or-later
"""How near auto is to ML on the catalogue's codes, and whether its confidence is calibrated.

    .venv/bin/python benchmarks/accuracy.py errors [CODE...]
    .venv/bin/python benchmarks/accuracy.py confidence [CODE...]

`errors` runs each code of up to 128 bits at each dB, from 1 until the FER is below 1e-4, with 100
errors a point and the same frames for both decoders. Above 64 bits, osd of order 3 stands for ml.
`confidence` counts the wrong words against those that it predicts, in bands of 1 - confidence.

It exits with 1 if a figure misses its target.
"""

import argparse
import itertools
import sys
import tempfile
from pathlib import Path

import numpy as np
from gnuradio import mbbp
from timing import Link, missed, print_rows

LEAST_FER = 1e-4
BANDS = [0, 1e-4, 1e-3, 1e-2, 0.1, 0.5, 1]


def compare_errors(code: mbbp.Code) -> str:
    """On the same frames, at each dB from 1 until the FER is below LEAST_FER."""
    rival, most = ("ml", 1.15) if code.n <= 64 else ("osd:order=3", 1.25)
    ratios, errors, unavoidable = [], 0, 0
    for ebn0_db in itertools.count(1):
        [theirs] = mbbp.simulate(code, rival, ebn0_db, errors=100, frames=round(100 / LEAST_FER))
        [ours] = mbbp.simulate(code, "auto", ebn0_db, errors=None, frames=theirs.frames)
        errors += ours.frame_errors
        unavoidable += ours.ml_errors
        if theirs.frame_errors >= 20:
            ratios.append(ours.frame_errors / theirs.frame_errors)
        if theirs.stopped == "frames":
            break
    return (
        f"{code.name:20} 1 to {ebn0_db:2} dB: {min(ratios):.2f} to {max(ratios):.2f} times {rival};"
        f" ML makes {unavoidable} of its {errors} errors{missed({f'{most}': max(ratios) <= most})}"
    )


def check_confidence(code: mbbp.Code) -> str:
    """Wrong words over those predicted, by band of doubt, at the first dB with a FER below 3 %."""
    points = mbbp.simulate(code, "auto", range(1, 8), frames=10_000)
    ebn0_db = next(point.level for point in points if not point.fer >= 0.03)
    with tempfile.TemporaryDirectory() as folder:
        sent, llr = Link(code.name, ebn0_db, Path(folder)).transmit(2_000_000_000 // code.n**2)
    result = mbbp.Decoder(code, min_confidence=0).decode(llr)
    doubt = 1 - np.asarray(result.confidence, float)
    predicted = np.histogram(doubt, BANDS, weights=doubt)[0]
    wrong = np.histogram(doubt[(result.message != sent).any(axis=1)], BANDS)[0]
    ratios = (wrong / np.maximum(predicted, 1))[predicted >= 30]
    cells = "".join(f"{f'{a}/{b:.0f}':>14}" for a, b in zip(wrong, predicted, strict=True))
    calibrated = bool((np.abs(np.log(ratios)) <= np.log(1.5)).all())
    return f"{code.name:18}{ebn0_db:3.0f} dB{cells}{missed({'a factor of 1.5': calibrated})}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["errors", "confidence"])
    parser.add_argument("codes", nargs="*", metavar="CODE")
    arguments = parser.parse_args()
    if arguments.what == "errors":
        check = compare_errors
        names = [name for name in mbbp.CATALOGUE if mbbp.Code(name).n <= 128]
    else:
        check = check_confidence
        names = ["golay24", "pocsag", "qr(47)", "bch(127,64)", "ccsds-tc-ldpc128", "ft8"]
        print(f"{'wrong/predicted, doubt <':24}", *(f"{edge:13}" for edge in BANDS[1:]))
    return print_rows(check(mbbp.Code(name)) for name in arguments.codes or names)


if __name__ == "__main__":
    sys.exit(main())

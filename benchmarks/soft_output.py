# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft output: how it is made, and how exact or how honest it is.

    .venv/bin/python benchmarks/soft_output.py methods [CODE...]
    .venv/bin/python benchmarks/soft_output.py exact [CODE...]
    .venv/bin/python benchmarks/soft_output.py estimates [CODE...]

`exact` and `estimates` try each code at the three levels where its FER first falls below 0.3, 0.03
and 0.003. `exact` compares extrinsic LLRs below 12 in size with brute force. `estimates` counts the
wrong extrinsic signs against those that the sizes predict, in all and in bands of size, and finds
how far erasing a bit's input moves its extrinsic LLR, which ideally it would not.

It exits with 1 if a figure misses its target.
"""

import argparse
import os
import sys
from collections.abc import Iterator

import numpy as np
from gnuradio import mbbp
from numpy.typing import NDArray
from scipy.special import expit
from timing import Bits, Floats, missed, print_rows, timed

Doubles = NDArray[np.float64]

MORE_CODES = ["extended(hamming(31))", "extended(hamming(63))", "extended(bch(127,113))"]

#: Codes are tried where the default decoder's FER first falls below each of these.
FERS = (0.3, 0.03, 0.003)

#: Of the size of an extrinsic LLR.
BANDS = [0, 2, 4, 6, 8, np.inf]


def is_exact(code: mbbp.Code) -> bool:
    return "exact" in mbbp.Decoder(code, soft_output=True).stages[-1]


def levels(code: mbbp.Code) -> Iterator[float]:
    ebn0_db = -3.0
    for fer in FERS:
        while mbbp.simulate(code, "auto", ebn0_db, errors=30, frames=round(30 / fer))[0].fer > fer:
            ebn0_db += 0.5
        yield ebn0_db


def transmit(code: mbbp.Code, ebn0_db: float, frames: int) -> tuple[Bits, Floats]:
    """The codewords, and true LLRs."""
    random = np.random.default_rng(1)
    words = code.encode(random.integers(0, 2, (frames, code.k)))
    variance = 1 / (2 * code.rate * 10 ** (ebn0_db / 10))
    llr: Doubles = 2 / variance * random.normal(2.0 * words - 1, variance**0.5)
    return words, llr.astype(np.float32)


def extrinsic(code: mbbp.Code, llr: Floats) -> Doubles:
    decoder = mbbp.Decoder(code, soft_output=True, threads=os.cpu_count() or 1)
    return np.asarray(decoder.decode(llr).extrinsic, np.float64)


def describe_method(code: mbbp.Code) -> str:
    decoder = mbbp.Decoder(code, soft_output=True)
    stages, search = timed(lambda: decoder.stages)
    _, llr = transmit(code, list(levels(code))[1], 2_000)
    seconds = timed(decoder.decode, llr)[1] / len(llr)
    return (
        f"{code.name:23}{stages[-1]:54}{search * 1e3:4.0f} ms once,{seconds * 1e6:7.2f} us a frame"
    )


def by_all_words(code: mbbp.Code, llr: Doubles) -> Doubles:
    """The a-posteriori LLRs of the code without its mask."""
    ones = np.zeros_like(llr)
    zeros = np.zeros_like(llr)
    top = np.maximum(llr, 0).sum(axis=1, keepdims=True)
    for first in range(0, 1 << code.k, 1 << 14):
        numbers = np.arange(first, min(first + (1 << 14), 1 << code.k))
        words = (code.encode(numbers[:, None] >> np.arange(code.k) & 1) ^ code.mask).astype(float)
        masses = np.exp(llr @ words.T - top)
        ones += masses @ words
        zeros += masses @ (1 - words)
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(ones) - np.log(zeros))


def by_all_syndromes(code: mbbp.Code, llr: Doubles) -> Doubles:
    """The same, from the probability of every syndrome of the bits before and after each."""
    columns = code.parity_check_matrix.T @ (1 << np.arange(code.n - code.k))
    syndromes = np.arange(1 << code.n - code.k)

    def sums(order: range) -> list[Doubles]:
        found = [np.tile(np.asarray(syndromes == 0, float), (len(llr), 1))]
        for j in order:
            value = llr[:, j, None]
            found.append(
                found[-1] * expit(-value) + found[-1][:, syndromes ^ columns[j]] * expit(value)
            )
        return found

    before, after = sums(range(code.n - 1)), sums(range(code.n - 1, 0, -1))[::-1]
    zeros = [(a * b).sum(axis=1) for a, b in zip(before, after, strict=True)]
    ones = [
        (a * b[:, syndromes ^ column]).sum(axis=1)
        for a, b, column in zip(before, after, columns, strict=True)
    ]
    with np.errstate(divide="ignore"):
        return np.asarray(llr + (np.log(ones) - np.log(zeros)).T)


def check_exact(code: mbbp.Code) -> str:
    llr = np.vstack([transmit(code, ebn0_db, 100)[1] for ebn0_db in levels(code)])
    signs = 1 - 2.0 * code.mask
    brute_force = by_all_words if code.k <= code.n - code.k + 6 else by_all_syndromes
    expected = signs * brute_force(code, signs * llr) - llr
    errors = np.abs(extrinsic(code, llr) - expected)[np.abs(expected) < 12]
    near = {"99.9 % within 0.05": bool((errors <= 0.05).mean() >= 0.999)}
    return f"{code.name:23}{errors.size:7} values, off by {errors.max():.1e} at most{missed(near)}"


def check_estimates(code: mbbp.Code) -> str:
    """Wrong signs over those predicted, in all and by size; and what erasing a bit does to it."""
    lines = []
    for fer, ebn0_db in zip(FERS, levels(code), strict=True):
        words, llr = transmit(code, ebn0_db, round(1_500 / fer**0.75))
        right = extrinsic(code, llr) * (2.0 * words - 1)
        sizes = np.abs(right)
        wrong = np.histogram(sizes, BANDS, weights=(1 - np.sign(right)) / 2)[0]
        predicted = np.histogram(sizes, BANDS, weights=expit(-sizes))[0]
        ratio = wrong.sum() / predicted.sum()
        cells = "".join(f"{f'{a:.0f}/{b:.0f}':>14}" for a, b in zip(wrong, predicted, strict=True))

        frames = np.arange(3_000)
        erased = frames, frames % code.n
        llr[erased] = 0
        without = (extrinsic(code, llr[frames]) * (2.0 * words[frames] - 1))[erased]
        moved = without.mean() / right[erased].mean() - 1
        each = np.abs(without - right[erased]).mean() / sizes[erased].mean()
        checks = {"a factor of 1.5": 1 / 1.5 <= ratio <= 1.5, "10 %": abs(moved) <= 0.1}
        lines.append(
            f"{code.name:23}{ebn0_db:4.1f} dB{ratio:6.2f}{cells}{right.mean():7.1f}"
            f"{moved:+8.1%}{each:7.1%}{missed(checks)}"
        )
    return "\n".join(lines)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["methods", "exact", "estimates"])
    parser.add_argument("codes", nargs="*", metavar="CODE")
    arguments = parser.parse_args()
    codes = [mbbp.Code(name) for name in arguments.codes or [*mbbp.CATALOGUE, *MORE_CODES]]
    if arguments.what == "estimates" and not arguments.codes:
        codes = [code for code in codes if code.n <= 128 and not is_exact(code)]
    lines = {
        "methods": map(describe_method, codes),
        "exact": map(check_exact, filter(is_exact, codes)),
        "estimates": map(check_estimates, codes),
    }[arguments.what]
    if arguments.what == "estimates":
        bands = "".join(f"{f'below {edge}':>14}" for edge in BANDS[1:])
        print(f"{'wrong signs / predicted':30}   all{bands}   mean  erased   each")
    return print_rows(lines)


if __name__ == "__main__":
    sys.exit(main())

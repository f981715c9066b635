# SPDX-License-Identifier: GPL-3.0-or-later
"""From the name of a code to its description."""

import dataclasses
import math
import re
from collections.abc import Callable

from . import polynomials
from ._native import MAX_LENGTH
from .cyclic import CyclicCode

_GOLAY = CyclicCode(23, 0xC75, designed_distance=7)


def _bch(n: int, k: int) -> CyclicCode:
    codes = _bch_codes_of_length(n)
    if k not in codes:
        nearest = sorted(sorted(codes, key=lambda other: abs(other - k))[:2])
        names = " or ".join(f"bch({n},{other})" for other in nearest)
        raise ValueError(f"no BCH code of length {n} has dimension {k}; try {names}")
    generator, distance = codes[k]
    return CyclicCode(n, generator, designed_distance=distance)


def _hamming(n: int) -> CyclicCode:
    return _bch(n, max(_bch_codes_of_length(n)))


def _bch_codes_of_length(n: int) -> dict[int, tuple[int, int]]:
    if n not in polynomials.FIELDS:
        lengths = ", ".join(map(str, polynomials.FIELDS))
        raise ValueError(f"no BCH or Hamming code has length {n}; the lengths are {lengths}")
    return polynomials.bch_codes(n)


def _qr(p: int) -> CyclicCode:
    lengths = [
        q
        for q in range(7, MAX_LENGTH)
        if q % 8 in (1, 7) and all(q % factor for factor in range(3, math.isqrt(q) + 1))
    ]
    if p not in lengths:
        nearest = min(lengths, key=lambda other: abs(other - p))
        raise ValueError(
            f"a quadratic-residue code needs a prime length of the form 8m + 1 or 8m - 1, "
            f"below {MAX_LENGTH}, not {p}; try qr({nearest})"
        )
    # The square-root bound. The distance is odd, too.
    return CyclicCode(p, polynomials.qr_generator(p), designed_distance=(math.isqrt(p) + 1) | 1)


def _cyclic(n: int, generator: int) -> CyclicCode:
    if not 2 <= n <= MAX_LENGTH:
        raise ValueError(f"a code's length must be from 2 to {MAX_LENGTH}, not {n}")
    if not 0 < polynomials.degree(generator) < n:
        raise ValueError(f"the generator {generator:#x} must have a degree from 1 to {n - 1}")
    if polynomials.divide(1 << n | 1, generator)[1]:
        raise ValueError(
            f"{generator:#x} generates no cyclic code of length {n}: it does not divide "
            f"x^{n} + 1 (bit i is the coefficient of x^i)"
        )
    return CyclicCode(n, generator)


#: Each form of name, and what builds the code from the numbers in it.
_FORMS: dict[str, Callable[..., CyclicCode]] = {
    "golay23": lambda: _GOLAY,
    "golay24": lambda: _extend(_GOLAY),
    "bch(n,k)": _bch,
    "hamming(n)": _hamming,
    "qr(p)": _qr,
    "cyclic(n,generator)": _cyclic,
}


def _extend(code: CyclicCode) -> CyclicCode:
    if code.extended:
        raise ValueError("the code is extended already: a second parity bit would always be 0")
    if code.n == MAX_LENGTH:
        raise ValueError(f"extending the code would pass the length limit of {MAX_LENGTH}")
    return dataclasses.replace(code, extended=True)


def normalise(name: str) -> str:
    """Case and spaces do not matter."""
    if not isinstance(name, str):
        raise TypeError(f'a code is given by its name, such as "golay24", not by {name!r}')
    return "".join(name.lower().split())


def describe(name: str) -> CyclicCode:
    """The code with this normalised name."""
    if inner := re.fullmatch(r"extended\((.{1,1000})\)", name):
        return _extend(describe(inner[1]))
    for form, build in _FORMS.items():
        pattern = re.sub(r"\w+(?=,|\\\))", "(0x[0-9a-f]+|[0-9]{1,700})", re.escape(form))
        if match := re.fullmatch(pattern, name):
            return build(*(int(text, 16 if "x" in text else 10) for text in match.groups()))
    raise ValueError(f"unknown code {name!r}; use {', '.join(_FORMS)} or extended(name)")

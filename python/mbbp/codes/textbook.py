# SPDX-License-Identifier: GPL-3.0-or-later
"""The names that textbooks use, such as hamming(15,11), and the codes' true distances.

Such a name carries what is known of the code. So `distance_bound` is the minimum distance for every
rm(order,m), for ebch(n,k) up to length 128, and for qr(n,k) up to 152. For example, qr(103,52) has
19, where the equal code qr(103) has the 11 that is proved here.
"""

import dataclasses
import math
from collections.abc import Callable

import numpy as np

from .._code import MAX_LENGTH
from . import polynomials
from .cyclic import GOLAY, QR_LENGTHS, bch_code, qr_code
from .description import Description
from .reed_muller import reed_muller

#: Of the extended QR codes that are too large to list, by their length (see docs/references.md).
_QR_DISTANCES = {
    72: 12,
    74: 14,
    80: 16,
    90: 18,
    98: 16,
    104: 20,
    114: 16,
    128: 20,
    138: 22,
    152: 20,
}

#: Up to this length each extended BCH code has a word as light as its bound. A test finds them.
_LONGEST_SETTLED_BCH = 128

#: The (order, m) of each Reed-Muller code, by its (n, k).
_REED_MULLER = {
    (1 << m, sum(math.comb(m, degree) for degree in range(order + 1))): (order, m)
    for m in range(1, MAX_LENGTH.bit_length())
    for order in range(m)
}


def _hamming(n: int, k: int) -> Description:
    dimensions = {cycle: cycle - cycle.bit_length() for cycle in polynomials.FIELDS}
    sizes = _with_extensions(dimensions)
    if (n, k) not in sizes:
        # Memories use shortened ones, such as (72,64).
        for whole, dimension in sizes:
            if 0 < k < dimension and whole - dimension == n - k and whole < 2 * n - 4:
                name = f"shortened(hamming({whole},{dimension}),{dimension - k})"
                raise _no_such("hamming", "Hamming", n, k, sizes, also=name)
        raise _no_such("hamming", "Hamming", n, k, sizes)
    return _bch(n, k)


def _golay(n: int, k: int) -> Description:
    sizes = _with_extensions({GOLAY.n: GOLAY.k})
    if (n, k) not in sizes:
        name = f"shortened(golay({n - k + 12},12),{12 - k})"
        is_shortened = 0 < k < 12 and n - k in (11, 12)
        raise _no_such("golay", "binary Golay", n, k, sizes, also=name if is_shortened else None)
    return Description.of(dataclasses.replace(GOLAY, extended=n > GOLAY.n))


def _extended_bch(n: int, k: int) -> Description:
    if n - 1 not in polynomials.FIELDS or k not in polynomials.bch_codes(n - 1):
        sizes = [(m + 1, each) for m in polynomials.FIELDS for each in polynomials.bch_codes(m)]
        raise _no_such("ebch", "extended BCH", n, k, sizes)
    code = _bch(n, k)
    step = 4 if _is_doubly_even(code) else 2
    bound = code.inherited_distance + -code.inherited_distance % step
    if n <= _LONGEST_SETTLED_BCH:
        return code.with_distance(bound)
    return dataclasses.replace(code, inherited_distance=bound)


def _qr(n: int, k: int) -> Description:
    sizes = _with_extensions({p: (p + 1) // 2 for p in QR_LENGTHS})
    if (n, k) not in sizes:
        raise _no_such("qr", "quadratic-residue", n, k, sizes)
    p = 2 * k - 1
    code = Description.of(qr_code(p, extended=n > p))
    distance = _QR_DISTANCES.get(p + 1)
    return code.with_distance(distance - (n == p)) if distance else code


def _reed_muller(order: int, m: int) -> Description:
    known = _REED_MULLER.values()
    if (order, m) not in known:
        if order > m and order >= MAX_LENGTH.bit_length():  # these must be n and k
            meant = _REED_MULLER[_nearest(order, m, list(_REED_MULLER))]
        else:
            low, high = sorted((order, m))
            meant = min(known, key=lambda other: (abs(other[1] - high), abs(other[0] - low)))
        raise ValueError(
            f"rm(order,m) has 2^m bits, at most {MAX_LENGTH}, and an order below m, so there is no "
            f"rm({order},{m}); try rm({meant[0]},{meant[1]})"
        )
    return reed_muller(order, m)


#: Each form of name, and what builds the code from the numbers in it.
FORMS: dict[str, Callable[[int, int], Description]] = {
    "hamming(n,k)": _hamming,
    "golay(n,k)": _golay,
    "ebch(n,k)": _extended_bch,
    "qr(n,k)": _qr,
    "rm(order,m)": _reed_muller,
}


def _bch(n: int, k: int) -> Description:
    """Extended if the length is even."""
    cycle = n if n % 2 else n - 1
    return Description.of(bch_code(cycle, k, extended=n > cycle))


def _is_doubly_even(code: Description) -> bool:
    """Whether 4 divides the weight of every word, as it does if it does so for orthogonal rows."""
    rows = code.generator.astype(np.float32)  # which NumPy multiplies quickly
    overlaps = rows @ rows.T
    return not (overlaps % 2).any() and not (overlaps.diagonal() % 4).any()


def _with_extensions(dimensions: dict[int, int]) -> list[tuple[int, int]]:
    return [(n + extra, k) for n, k in dimensions.items() for extra in (0, 1)]


def _nearest(n: int, k: int, sizes: list[tuple[int, int]]) -> tuple[int, int]:
    """In length first. The two numbers may have been given the other way round."""
    k, n = sorted((n, k))
    return min(sizes, key=lambda size: (abs(size[0] - n), abs(size[1] - k)))


def _no_such(
    family: str, kind: str, n: int, k: int, sizes: list[tuple[int, int]], also: str | None = None
) -> ValueError:
    nearest = _nearest(n, k, sizes)
    names = [f"{family}({nearest[0]},{nearest[1]})", *filter(None, [also])]
    if nearest[0] != n:
        names.reverse()
    return ValueError(f"no {kind} code has length {n} and dimension {k}; try {' or '.join(names)}")

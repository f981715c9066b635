# SPDX-License-Identifier: GPL-3.0-or-later
"""The pool of light checks from which mbbp chooses the bases for a frame.

The pool is the lightest 32 n^2 words of the dual, or all of them if it has fewer, up to 8 MiB. They
are found as cogs are, with heavier words after the lightest.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from .. import _code
from ..codes.description import Description
from ..codes.matrix_code import MatrixCode, null_space
from ..support.arguments import Bits
from .dual_words import cycle_of, search_dual

Packed = NDArray[np.uint64]

#: A search finds each of these on its own, where in a cyclic code it finds n at a time.
_MOST_ORBITS = 1 << 17


def check_pool(code: Description) -> Packed:
    """A check to a row, 64 bits to a limb: lightest first, and shuffled within a weight."""
    most = min(32 * code.n**2, _code.MAX_POOL_BITS // code.n)
    packed, keys = [], []
    for checks in _checks(code, most):
        packed.append(_pack(checks))
        weights = checks.sum(axis=1, dtype=np.uint64)
        keys.append(weights << np.uint64(52) | _hash(packed[-1]) >> np.uint64(12))
    distinct_keys, order = np.unique(np.concatenate(keys), return_index=True)
    pool: Packed = np.vstack(packed)[order[distinct_keys >= np.uint64(1 << 52)][:most]]
    return pool


def _checks(code: Description, count: int) -> Iterator[Bits]:
    """Some that many of the lightest, in parts. A few may be equal, or zero."""
    if code.k < code.parent.k:
        # Shortening makes checks light whose ones lay mostly in the bits that it dropped.
        yield search_dual(MatrixCode.of(null_space(code.generator)), min(count, _MOST_ORBITS))
    if 2 * code.n > code.parent.n:
        yield from _inherited_checks(code, count)


def _inherited_checks(code: Description, count: int) -> Iterator[Bits]:
    cycle = cycle_of(code.parent)
    words = search_dual(code.parent, min(count // cycle + 1, _MOST_ORBITS))
    for shift in range(cycle):
        shifted = np.hstack([np.roll(words[:, :cycle], shift, axis=1), words[:, cycle:]])
        checks = code.inherit(shifted)
        yield checks
        # Without these, an added bit would be in one check alone.
        for added in code.added_checks:
            yield checks ^ added


def _pack(checks: Bits) -> Packed:
    octets = np.packbits(checks, axis=1, bitorder="little")
    return np.ascontiguousarray(np.pad(octets, ((0, 0), (0, -octets.shape[1] % 8)))).view("<u8")


def _hash(packed: Packed) -> Packed:
    mixed = np.zeros(len(packed), np.uint64)
    for limb in (*packed.T, *packed.T):
        mixed = (mixed ^ mixed >> np.uint64(29) ^ limb) * np.uint64(0x9E3779B97F4A7C15)
    return mixed

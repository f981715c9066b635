# SPDX-License-Identifier: GPL-3.0-or-later
"""What can be proved of a code's minimum distance."""

import functools
import math

import numpy as np

from . import _native
from .cyclic import CyclicCode


@functools.lru_cache(maxsize=256)
def _exact_distance(code: CyclicCode) -> int:
    """By listing the smaller of the code and its dual."""
    n = code.n
    if code.k <= n - code.k:
        counts = _native.weight_distribution(code.generator_matrix())
        return int(np.flatnonzero(counts)[1])

    dual_counts = _native.weight_distribution(code.circulant(code.check_word(), n - code.k))

    def has_words_of(weight: int) -> bool:
        # MacWilliams: the count is this sum of Krawtchouk polynomials over the dual's size.
        return (
            sum(
                count
                * (-1) ** j
                * math.comb(dual_weight, j)
                * math.comb(n - dual_weight, weight - j)
                for dual_weight, count in enumerate(dual_counts)
                if count
                for j in range(weight + 1)
            )
            != 0
        )

    return next(filter(has_words_of, range(1, n + 1)))


def distance_bound(code: CyclicCode) -> int:
    """A lower bound, never a search's guess: decoders stop early by it."""
    if min(code.k, code.n - code.k) <= _native.MAX_LISTED_DIMENSION:
        return _exact_distance(code)
    distance = code.designed_distance
    return distance + distance % 2 if code.extended else distance

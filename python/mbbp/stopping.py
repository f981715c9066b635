# SPDX-License-Identifier: GPL-3.0-or-later
"""Stopping sets: the patterns of erasures on which BP gets stuck."""

import math

from numpy.typing import ArrayLike

from . import _native
from .arguments import bit_matrix, whole_number

#: A count of about this many steps takes some minutes.
_MOST_STEPS = 10**12


def stopping_sets(matrix: ArrayLike, max_size: int) -> dict[int, int]:
    """Counts the sets of columns that no row meets exactly once.

    Returns {size: count} for each size from 1 to `max_size`.
    """
    checks = bit_matrix("a parity-check matrix", matrix)
    n = checks.shape[1]
    max_size = whole_number("max_size", max_size, 1, n)
    row_weight = int(checks.sum(axis=1).max(initial=0))
    feasible = affordable_size(n, row_weight, _MOST_STEPS)
    if max_size > feasible:
        raise ValueError(
            f"counting this matrix's stopping sets up to size {max_size} would take too long; "
            f"max_size={feasible} would work"
        )
    counts = _native.count_stopping_sets(checks, max_size)
    return {size: counts[size] for size in range(1, max_size + 1)}


def affordable_size(n: int, row_weight: int, steps: int) -> int:
    """The largest size to which the search can count in about that many steps."""
    for size in range(2, n + 1):
        # After the first column, each comes from the others of some row.
        if min(n * max(row_weight - 1, 2) ** (size - 1), math.comb(n, size)) > steps:
            return size - 1
    return n

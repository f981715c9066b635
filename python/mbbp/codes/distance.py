# SPDX-License-Identifier: GPL-3.0-or-later
"""Weight distributions, and what can be proved of a code's minimum distance.

Where neither a code nor its dual can be listed, the bound is the best of the BCH bound, the
square-root bound of a QR code, the parent's bound, and a short run of the Brouwer-Zimmermann
algorithm. A product code's is the product of its components' bounds.
"""

from collections.abc import Iterator

import numpy as np

from .. import _code
from ..support.arguments import Bits
from ..support.search_progress import showing_progress
from .matrix_code import null_space


def weight_distribution(generator: Bits) -> list[int]:
    require_countable(generator.shape[1], len(generator))
    return list(_word_counts(generator))


def require_countable(n: int, k: int) -> None:
    most = _code.max_counted_dimension(n)
    if min(k, n - k) > most:
        raise ValueError(
            f"the weight distribution of a ({n},{k}) code would take 2^{min(k, n - k)} steps; "
            f"at this length, k or n - k must be at most {most}"
        )


def is_listable(n: int, k: int) -> bool:
    """Whether such a code, or its dual, is listed in the time that making a Code may take."""
    return min(k, n - k) <= _code.MAX_LISTED_DIMENSION


def distance_bound(generator: Bits, proven: int) -> int:
    """At least the bound that is proven already, and exact where the words can be listed.

    Never a search's guess: decoders stop early by it.
    """
    k, n = generator.shape
    if is_listable(n, k):
        return next(w for w, count in enumerate(_word_counts(generator)) if w and count)
    proven = max(proven, _code.prove_distance(generator))
    all_even = not (generator.sum(axis=1) % 2).any()
    return proven + (proven % 2 if all_even else 0)


def _word_counts(generator: Bits) -> Iterator[int]:
    """By rising weight, from listing the smaller of the code and its dual."""
    k, n = generator.shape
    with showing_progress("listing the code's words") as progress:
        if k <= n - k:
            return iter(_code.weight_distribution(generator, progress))
        return _macwilliams(_code.weight_distribution(null_space(generator), progress))


def _macwilliams(dual_counts: list[int]) -> Iterator[int]:
    """A_w is the mean, over the dual's words, of the Krawtchouk polynomial K_w at their weight."""
    n = len(dual_counts) - 1
    weights = np.flatnonzero(dual_counts).astype(object)  # Python's integers never overflow
    counts = np.array([count for count in dual_counts if count], dtype=object)
    earlier, terms = 0 * counts, counts
    for w in range(n + 1):
        yield int(terms.sum() // counts.sum())
        earlier, terms = terms, ((n - 2 * weights) * terms - (n - w + 1) * earlier) // (w + 1)
